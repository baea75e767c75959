"""A chart as a Plotly figure."""

from html import escape
from itertools import cycle
from typing import Any

from adapters.reports.report import Chart, Series

CHOSEN = "#0b62a4"
OTHERS = ("#58626e", "#c27a1a", "#3f8f7a", "#8c62a8", "#a9b1bb", "#b5524a", "#7a8a2e")
SYMBOLS = ("square", "diamond", "triangle-up", "x", "cross")  # so that colour is never alone
HEADROOM = 1.12  # times a limit, so that its label fits above its line
MANY = 40  # points, above which a line shows none of them

Json = dict[str, Any]


def figure(chart: Chart) -> Json:
    colours = cycle(OTHERS if any(s.chosen for s in chart.series) else (CHOSEN, *OTHERS))
    symbols = cycle(SYMBOLS)
    traces = [
        _trace(chart, s, *((CHOSEN, "circle") if s.chosen else (next(colours), next(symbols))))
        for s in chart.series
    ]
    return {"data": traces, "layout": _layout(chart)}


def _text(value: object) -> object:
    """Plotly reads tags in its labels."""
    return escape(value, quote=False) if isinstance(value, str) else value


def _trace(chart: Chart, series: Series, colour: str, symbol: str) -> Json:
    trace: Json = {"name": _text(series.name), "x": list(map(_text, series.x)), "y": list(series.y)}
    kind = series.kind or chart.kind
    if kind in ("bars", "stacked"):
        trace |= {"type": "bar", "marker": {"color": colour}}
    else:
        few = len(series.y) <= MANY
        mode = "markers" if kind == "points" else "lines+markers" if few else "lines"
        size = 14 if series.chosen and kind == "points" and few else 7 if few else 5
        trace |= {"mode": mode, "marker": {"color": colour, "symbol": symbol, "size": size}}
        trace["line"] = {"color": colour, "width": 3 if series.chosen else 1.6}
    if series.margin is not None:
        trace["error_y"] = {"array": list(series.margin), "thickness": 1}
    if series.labels is not None:
        trace["hovertext"] = list(map(_text, series.labels))
    return trace


def _layout(chart: Chart) -> Json:
    named = any(isinstance(x, str) for series in chart.series for x in series.x)
    axis = {"gridcolor": "#e6e9ed", "automargin": True, "separatethousands": True}
    axis["exponentformat"] = "none"
    layout: Json = {
        "height": 340,
        "margin": {"l": 10, "r": 20, "t": 10, "b": 10},
        "font": {"family": "system-ui, sans-serif", "size": 13, "color": "#1e252d"},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "barmode": "stack" if chart.kind == "stacked" else "group",
        "showlegend": len(chart.series) > 1,
        "legend": {"orientation": "h", "y": 1.02, "yanchor": "bottom"},
        "xaxis": axis
        | {"title": {"text": _text(chart.x_title)}, "type": "category" if named else "linear"},
        "yaxis": axis
        | {"title": {"text": _text(chart.y_title)}, "rangemode": "tozero"}
        | ({"tickformat": ".0%"} if chart.percent else {}),
    }
    if chart.limit:
        name, level = chart.limit
        line = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": level, "y1": level}
        label = {"text": _text(name), "textposition": "start", "yanchor": "bottom"}
        style = {"color": "#855700", "dash": "dot", "width": 1.5}
        layout["shapes"] = [line | {"line": style, "label": label}]
        layout["yaxis"]["autorangeoptions"] = {"include": level * HEADROOM}
    return layout
