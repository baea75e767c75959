"""What the charts of several plans have in common."""

from collections.abc import Collection, Mapping

from adapters.reports.report import Series

RATE = "Stores an hour, with as many retrievals"


def busy_bars(busy: Mapping[str, float], bottlenecks: Collection[str]) -> list[Series]:
    """For a stacked chart: a bar for each kind of device, with the bottlenecks marked."""
    return [
        Series(
            name,
            list(busy),
            [
                round(share, 3) if (kind in bottlenecks) == on else None
                for kind, share in busy.items()
            ],
            chosen=on,
        )
        for name, on in (("Others", False), ("Bottleneck", True))
    ]
