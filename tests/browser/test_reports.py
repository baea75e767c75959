import math

from playwright.async_api import expect

from adapters.reports.page import page as page_of
from adapters.reports.report import Chart, Report, Series, Table

ODD = "</script><img src=x onerror=alert(1)> & <b>"


async def test_a_report_draws_with_no_network_and_keeps_text_as_text(page, tmp_path):
    series = [Series(ODD, [ODD, "007"], [1, math.inf], chosen=True), Series("b", ["007"], [2])]
    sections = [Chart(ODD, "bars", ODD, "y", series, ODD), Table(ODD, [ODD], [[ODD]])]
    path = tmp_path / "report.html"
    path.write_text(page_of(Report(ODD, ODD, sections, {ODD: ODD}, ODD)), encoding="utf-8")
    await page.goto(path.as_uri())
    await expect(page.locator(".legendtext").first).to_have_text(ODD)
    await expect(page.locator(".xtick")).to_have_text([ODD, "007"])
    for place in (".answer", "td", "dd"):
        await expect(page.locator(place)).to_have_text(ODD)
    assert await page.locator("img").count() == 0


async def test_a_limit_above_every_point_has_its_label_inside_the_plot(page, tmp_path):
    chart = Chart("Slots", "lines", "x", "y", [Series("a", [1, 2], [10, 20])], limit=("All", 4200))
    path = tmp_path / "report.html"
    path.write_text(page_of(Report("t", "a", [chart], {}, "c")), encoding="utf-8")
    await page.goto(path.as_uri())
    label = await page.locator(".shape-label-text").bounding_box()
    plot = await page.locator(".nsewdrag").bounding_box()
    assert label["y"] >= plot["y"]
