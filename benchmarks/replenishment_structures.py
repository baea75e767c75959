"""Our replenishment beside the best share, in the model, on made-up orders of the paper's Table 1.

    python benchmarks/replenishment_structures.py [--skus 1000] [--waves 20]

The site is Table 2. The paper gives no catalogue, so demand is even, or else follows Zipf's law.
"""

import argparse
from itertools import accumulate, product
from random import Random
from statistics import fmean

from adapters.files.sites import load_site
from wcs.planning.replenishment.model import Model
from wcs.planning.replenishment.rivals import compare, turnovers
from wcs.site.pace import published_pace
from wcs.site.site import Site


def made_up_orders(count, density, strength, skus, skew, rng):
    weights = list(accumulate(rank**-skew for rank in range(1, skus + 1)))
    orders = []
    for _ in range(count):
        order = {}
        while len(order) < density:
            (sku,) = rng.choices(range(skus), cum_weights=weights)
            order[f"s{sku}"] = rng.randint(1, strength)
        orders.append(order)
    return orders


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--skus", type=int, default=1000)
    parser.add_argument("--waves", type=int, default=20)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    combined, savings = load_site("combined"), []
    cranes, shuttles = combined.crane_aisles[:2], combined.shuttle_aisles
    site = Site(name="table-2", crane_aisles=cranes, shuttle_aisles=shuttles)
    print("skew strength density wave   best share   hours    ours  saving  overfull waves")
    shapes = ((10, 10), (10, 100), (100, 10), (50, 50))
    for skew, strength, (density, size) in product((0, 1), (1, 10, 50), shapes):
        rng = Random(args.seed)
        orders = made_up_orders(args.waves * size, density, strength, args.skus, skew, rng)
        found = compare(Model(site, published_pace(site), orders, size), turnovers(orders))
        rival, ours = found.policies["best_share"], found.per_sku
        savings.append(found.saving)
        print(
            f"{skew:4} {strength:8} {density:7} {size:4} {rival.share:12.2f} {rival.hours:7.1f}"
            f" {ours.hours:7.1f} {found.saving:7.1%}  {rival.overfull_waves},"
            f" ours {ours.overfull_waves}",
            flush=True,
        )
    print(f"saving: mean {fmean(savings):.1%}, least {min(savings):.1%}, most {max(savings):.1%}")


if __name__ == "__main__":
    main()
