"""The aisle model against the 100 throughputs of Table 4.6 in D. Li, "Comprehensive Methodology
for the Design Configuration and Operational Control of Shuttle-based Storage and Retrieval
Systems".

    python benchmarks/aisle_model.py
"""

import time

import racks

from wcs.planning.aisle.model import AisleModel

FILL = 0.8
TABLE = {  # (tiers, columns): {shuttles: stores an hour}
    (10, 40): {3: 164, 5: 320, 7: 496, 10: 628},
    (10, 80): {3: 126, 5: 249, 7: 394, 10: 628},
    (10, 120): {3: 103, 5: 204, 7: 327, 10: 588},
    (10, 160): {3: 86, 5: 175, 7: 280, 10: 514},
    (10, 200): {3: 74, 5: 153, 7: 244, 10: 456},
    (12, 48): {4: 218, 6: 372, 8: 541, 12: 604},
    (12, 96): {4: 163, 6: 289, 8: 419, 12: 604},
    (12, 144): {4: 131, 6: 239, 8: 347, 12: 604},
    (12, 192): {4: 111, 6: 203, 8: 297, 12: 560},
    (12, 240): {4: 96, 6: 177, 8: 259, 12: 493},
    (14, 56): {5: 277, 7: 431, 9: 583, 14: 583},
    (14, 112): {5: 211, 7: 332, 9: 453, 14: 583},
    (14, 168): {5: 171, 7: 269, 9: 370, 14: 583},
    (14, 224): {5: 143, 7: 228, 9: 314, 14: 583},
    (14, 280): {5: 124, 7: 197, 9: 272, 14: 522},
    (16, 64): {5: 265, 8: 487, 11: 564, 16: 564},
    (16, 128): {5: 197, 8: 369, 11: 540, 16: 563},
    (16, 192): {5: 158, 8: 297, 11: 437, 16: 564},
    (16, 256): {5: 131, 8: 249, 11: 367, 16: 563},
    (16, 320): {5: 113, 8: 214, 11: 317, 16: 547},
    (18, 72): {6: 325, 9: 540, 12: 546, 18: 546},
    (18, 144): {6: 240, 9: 402, 12: 546, 18: 546},
    (18, 216): {6: 190, 9: 322, 12: 453, 18: 546},
    (18, 288): {6: 158, 9: 268, 12: 377, 18: 546},
    (18, 360): {6: 135, 9: 230, 12: 324, 18: 545},
}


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
