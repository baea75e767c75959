"""The results of `wcs conform` as JUnit XML: a suite for the device, and a case for each check."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from adapters.cli.conform.report import measurements
from adapters.cli.words import printable
from device_emulators.conformance.results import Report

TAGS = {"failed": "failure", "skipped": "skipped"}


def junit_xml(report: Report) -> bytes:
    name, errors = f"{report.site}.{report.device}", int(bool(report.stopped))
    root = Element("testsuites", name="wcs conform")
    suite = SubElement(
        root,
        "testsuite",
        name=name,
        tests=str(len(report.checks) + errors),
        failures=str(report.count("failed")),
        errors=str(errors),
        skipped=str(report.count("skipped")),
        time=f"{sum(check.took_s for check in report.checks):.3f}",
    )
    for check in report.checks:
        time, detail = f"{check.took_s:.3f}", printable(check.detail)
        case = SubElement(suite, "testcase", classname=name, name=check.name, time=time)
        if tag := TAGS.get(check.outcome):
            SubElement(case, tag, message=detail)
        else:
            SubElement(case, "system-out").text = detail
    if report.stopped:  # or a run that was cut short would look green
        case = SubElement(suite, "testcase", classname=name, name="run", time="0")
        SubElement(case, "error", message=printable(report.stopped))
    SubElement(suite, "system-out").text = "\n".join(
        [*measurements(report), printable(report.left)]
    )
    indent(root)
    xml: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return xml
