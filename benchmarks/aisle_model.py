"""The aisle model against the 100 throughputs of Li's Table 4.6.

python benchmarks/aisle_model.py
"""

import time

import racks
from aisle_model_table import FILL, TABLE

from wcs.planning.aisle.model import AisleModel


def model_of(rack):
    return AisleModel(racks.shuttle_site(rack, "baseline").shuttle_aisles[0], FILL)


def errors():
    """By TIERSxCOLUMNSxSHUTTLES: whether it is tier-captive, and our rate over Li's, less 1."""
    return {
        rack: (shuttles == tiers, model_of(rack).throughput_per_hour() / printed - 1)
        for (tiers, columns), rates in TABLE.items()
        for shuttles, printed in rates.items()
        for rack in [f"{tiers}x{columns}x{shuttles}"]
    }


def main():
    began = time.process_time()
    found, matched = errors(), 0
    spent_ms = 1000 * (time.process_time() - began)
    for captive, name, limit in ((True, "tier-captive", 0.02), (False, "tier-to-tier", 0.05)):
        kind = {rack: error for rack, (which, error) in found.items() if which == captive}
        missed = [f"{rack} {error:+.1%}" for rack, error in kind.items() if abs(error) > limit]
        matched += len(kind) - len(missed)
        print(
            f"{name}: {len(kind) - len(missed)} of {len(kind)} within {limit:.0%},"
            f" from {min(kind.values()):+.1%} to {max(kind.values()):+.1%}."
            f" Missed: {', '.join(missed) or 'none'}"
        )
    print(f"{matched} of {len(found)} matched, in {spent_ms:.0f} ms")


if __name__ == "__main__":
    main()
