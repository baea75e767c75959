"""Every case of a sweep, each checked before any is run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

from adapters.cli.endings import Mistake
from adapters.cli.simulate.strategies import under_each
from adapters.cli.sweep.demand import DemandFlags, Demands, generated, played
from adapters.cli.sweep.flags import MAX_RUNS
from adapters.cli.sweep.runs import Generated, Played, keys_of
from adapters.cli.sweep.settings import read_settings, with_values
from adapters.files.errors import FileError
from adapters.files.sites import load_site, site_path
from adapters.files.stock import read_stock
from device_emulators.demand.stock import fitted_to, stock_for
from wcs.site.site import Site

Levels = Mapping[str, Any]  # a value on each axis


@dataclass(frozen=True, slots=True)
class Case:
    levels: Levels
    site: Site
    demand: Generated | Played
    keys: Sequence[str]  # of its runs, one for each seed


@dataclass(frozen=True, slots=True)
class Grid:
    site: Site
    site_name: str  # as the user gave it
    axes: Mapping[str, Sequence[Any]]
    demands: Demands
    seeds: Sequence[int]
    cases: Sequence[Case]
    read: Sequence[Path]  # the user's files

    @property
    def load(self) -> str:
        """The axis that says how much work comes."""
        return next(iter(self.demands.axes))


def grid_of(
    site_name: str,
    catalogue: Path | None,
    set_flags: Sequence[str],
    strategies: Sequence[str],
    flags: DemandFlags,
    seeds: Sequence[int],
) -> Grid:
    site = load_site(site_name, catalogue, flags.reading)
    settings, controlled = read_settings(site, set_flags), under_each(site, strategies, None)
    demands = (played if flags.tasks or flags.orders else generated)(flags, site)
    axes: dict[str, Sequence[Any]] = {setting.key: setting.values for setting in settings}
    axes |= {"strategy": [each.strategy for each in controlled], **demands.axes}
    if (runs := len(seeds) * prod(map(len, axes.values()))) > MAX_RUNS:
        raise Mistake(f"That is {runs:,} runs, and the limit is {MAX_RUNS:,}. Give fewer values.")
    cases = []
    for values in product(*(setting.values for setting in settings)):
        chosen = {setting.key: value for setting, value in zip(settings, values, strict=True)}
        for n, each in enumerate(controlled):
            changed = with_values(each, settings, values)
            try:
                changed = _stocked(changed, demands, seeds[0], check=n == 0)
            except (FileError, ValueError) as error:
                which = "".join(f"With {key} = {value}: " for key, value in chosen.items())
                raise Mistake(which.replace(": With", ",") + str(error)) from None
            for level, demand in demands.each():
                levels = chosen | {"strategy": each.strategy} | level
                cases.append(Case(levels, changed, demand, keys_of(changed, demand, seeds)))
    read = (site_path(site_name), catalogue, flags.tasks, flags.orders, flags.stock)
    return Grid(site, site_name, axes, demands, seeds, cases, [path for path in read if path])


def _stocked(site: Site, demands: Demands, seed: int, check: bool) -> Site:
    """The site fitted to the orders. With `check`, raises if it cannot hold its stock."""
    if demands.flags.stock:
        if check:
            read_stock(demands.flags.stock, site, demands.flags.reading)
    elif demands.files and (orders := demands.files.orders):
        site = fitted_to(site, orders).site
        if check:
            stock_for(site, orders, seed)
    return site
