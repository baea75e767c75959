"""Designs, money and times, as `wcs plan design` writes them."""

import math

from wcs.planning.design.designs import Design

SHAPE = "Rack"
SHAPE_NOTE = "A rack is aisles × tiers × columns, and shuttles are for each aisle."


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def in_words(design: Design) -> str:
    return (
        f"{counted(design.aisles, 'aisle')} of {counted(design.tiers, 'tier')} by"
        f" {counted(design.columns, 'column')}, with {counted(design.shuttles, 'shuttle')}"
        + " each"
        * (design.aisles > 1)
    )


def shape(design: Design) -> str:
    return "×".join(map(str, design[:3]))


def money(amount: float) -> str:
    return f"{amount:,.2f}".removesuffix(".00")


def seconds(*times_s: float) -> str:
    return " / ".join(f"{each:,.0f}" if math.isfinite(each) else "endless" for each in times_s)
