"""A sweep's cases and figures, in words."""

from collections.abc import Sequence
from typing import Any

from adapters.cli.sweep.grid import Levels
from adapters.cli.sweep.results import Estimate

TITLES = {
    "strategy": "Strategy",
    "rate_per_hour": "Stores an hour",
    "pace": "Pace",
    "fill": "Fill",
    "gap_cv": "Gap CV",
    "skew": "Skew",
}
_PHRASES = {
    "strategy": "{}",
    "rate_per_hour": "{} stores an hour",
    "pace": "{} times the file's pace",
    "fill": "fill {}",
    "gap_cv": "gap CV {}",
    "skew": "skew {}",
}


def shown(value: Any) -> str:
    return f"{value:,.10g}" if isinstance(value, float) else str(value)


def named(levels: Levels, axes: Sequence[str]) -> str:
    text = ""
    for axis in axes:
        joint = "" if not text else " under " if axis == "strategy" else ", "
        value = shown(levels[axis])
        text += joint + (_PHRASES[axis].format(value) if axis in _PHRASES else f"{axis} = {value}")
    return text


def with_margin(figure: Estimate | None) -> str:
    if figure is None:
        return ""
    places = 0 if figure.mean >= 100 else 1
    margin = "" if figure.margin is None else f"\xa0±\xa0{figure.margin:,.{places}f}"
    return f"{figure.mean:,.{places}f}{margin}"
