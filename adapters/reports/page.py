"""A report as one HTML page that needs nothing else, not even a network."""

import json
from html import escape
from importlib.metadata import distribution, version
from pathlib import Path

from adapters.reports.charts import figure
from adapters.reports.report import Chart, Report, Table

STYLE = Path(__file__).with_name("page.css")
DRAW = """
for (const data of document.querySelectorAll("script.figure")) {
  const figure = JSON.parse(data.textContent);
  Plotly.newPlot(data.previousElementSibling, figure.data, figure.layout,
    { responsive: true, displayModeBar: false });
}
"""


def page(report: Report) -> str:
    sections = [_chart(s) if isinstance(s, Chart) else _table(s) for s in report.sections]
    if report.inputs:
        rows = (f"<dt>{escape(k)}</dt><dd>{escape(v)}</dd>" for k, v in report.inputs.items())
        sections.append(_section("Inputs", f"<dl>{''.join(rows)}</dl>", ""))
    if report.method:
        sections.append(_section("Method", f"<p>{escape(report.method)}</p>", ""))
    drawn = any(isinstance(section, Chart) for section in report.sections)
    scripts = f"<script>{_plotly()}</script><script>{DRAW}</script>" if drawn else ""
    return f"""<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{escape(report.title)}</title>
<style>{STYLE.read_text(encoding="utf-8")}</style>
<main>
<header><h1>{escape(report.title)}</h1><p class="answer">{escape(report.answer)}</p></header>
{"".join(sections)}
<footer>Made by wcs {version("wcs")}</footer>
</main>
{scripts}
</html>
"""


def _plotly() -> str:
    """Read from its package, which is slow to import."""
    script = distribution("plotly").locate_file("plotly/package_data/plotly.min.js")
    return Path(str(script)).read_text(encoding="utf-8")


def _section(title: str, body: str, note: str) -> str:
    below = f'<p class="note">{escape(note)}</p>' if note else ""
    return f"<section><h2>{escape(title)}</h2>{body}{below}</section>\n"


def _chart(chart: Chart) -> str:
    # JSON has no infinity, and `</script>` in a label must not end the block.
    plain = json.loads(json.dumps(figure(chart), default=float), parse_constant=lambda _: None)
    data = json.dumps(plain).replace("<", "\\u003c")
    canvas = f'<div role="img" aria-label="{escape(chart.title)}"></div>'
    body = f'{canvas}<script class="figure" type="application/json">{data}</script>'
    return _section(chart.title, body, chart.note)


def _table(table: Table) -> str:
    head = "".join(f"<th>{escape(name)}</th>" for name in table.columns)
    rows = ("".join(f"<td>{escape(cell)}</td>" for cell in row) for row in table.rows)
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    grid = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    return _section(table.title, f'<div class="rows">{grid}</div>', table.note)
