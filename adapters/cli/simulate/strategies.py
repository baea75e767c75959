"""From --strategy to the sites that are compared."""

from collections.abc import Sequence
from pathlib import Path
from typing import get_args

from adapters.cli.endings import Mistake
from wcs.site.site import Site, StrategyName


def under_each(site: Site, strategies: Sequence[str], moves: Path | None) -> list[Site]:
    """The site under each strategy that --strategy names, or else under its own."""
    sites = [site.with_strategy(name) for name in _strategy_names(strategies)] or [site]
    if moves and len(sites) > 1:
        raise Mistake("A move log holds one run. Give one --strategy, or leave out --moves.")
    return sites


def _strategy_names(given: Sequence[str]) -> list[StrategyName]:
    known: dict[str, StrategyName] = {name: name for name in get_args(StrategyName)}
    names = dict.fromkeys(name.strip() for flag in given for name in flag.split(","))
    for name in names:
        if name not in known:
            raise Mistake(f"--strategy: there is no {name!r}. Choose from {', '.join(known)}.")
    return [known[name] for name in names]
