"""Designs, money and times, as `wcs plan design` writes them."""

import math

from adapters.cli.words import counted
from wcs.planning.design.designs import Design

SHAPE = "Rack"
SHAPE_NOTE = "A rack is aisles × tiers × columns, and shuttles are for each aisle."


def in_words(design: Design) -> str:
    each = " each" * (design.aisles > 1)
    return (
        f"{counted(design.aisles, 'aisle')} of {counted(design.tiers, 'tier')} by"
        f" {counted(design.columns, 'column')}, with {counted(design.shuttles, 'shuttle')}{each}"
    )


def shape(design: Design) -> str:
    return "×".join(map(str, design[:3]))


def money(amount: float) -> str:
    return f"{amount:,.2f}".removesuffix(".00")


def seconds(*times_s: float) -> str:
    return " / ".join(f"{each:,.0f}" if math.isfinite(each) else "endless" for each in times_s)
