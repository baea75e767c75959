"""Give a report in the forms that were asked for: terminal or JSON, and a page."""

import json
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from adapters.cli.endings import Mistake
from adapters.reports.page import page
from adapters.reports.report import Report


def write_page(report: Report, path: Path) -> None:
    try:
        path.write_text(page(report), encoding="utf-8", errors="replace")
    except OSError as error:
        raise Mistake(f"{path}: {error.strerror}. Give --report another file.") from None
    print(f"The report is in {path}.", file=sys.stderr)


def answer(report: Report, figures: Mapping[str, Any], as_json: bool, path: Path | None) -> None:
    try:
        if as_json:
            print(json.dumps({"answer": report.answer, **figures}, allow_nan=False))
        else:
            from adapters.reports.terminal import print_report

            print_report(report)
    finally:  # the page is wanted even if the reader of standard output has gone
        if path:
            write_page(report, path)
