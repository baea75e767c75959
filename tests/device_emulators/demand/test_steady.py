from collections import Counter
from itertools import pairwise
from random import Random
from statistics import fmean, stdev

import pytest

from device_emulators.demand.steady import arrivals_s, popularity, steady_work, with_skus
from wcs.site.stock import StockRow


def some_stock(loads):
    return [StockRow(f"T{n}", "") for n in range(loads)]


@pytest.mark.parametrize("gap_cv", [0.0, 0.5, 1.2, None])
def test_gaps_have_the_mean_and_the_spread_asked_for(gap_cv):
    times = [at_s for at_s, stores in arrivals_s(600, 24, Random(1), gap_cv) if stores]
    gaps = [b - a for a, b in pairwise(times)]
    assert fmean(gaps) == pytest.approx(6, rel=0.01)
    assert stdev(gaps) / 6 == pytest.approx(1 if gap_cv is None else gap_cv, abs=0.06)


def test_every_day_has_as_many_stores_as_retrievals():
    times = arrivals_s(10, 30.5, Random(1), gap_cv=2.0)
    counts = Counter((at_s > 24 * 3600 + 1e-6, stores) for at_s, stores in times)
    assert counts == {(False, True): 240, (False, False): 240, (True, True): 65, (True, False): 65}


def test_the_top_fifth_of_skus_gets_its_share_and_is_made_good():
    rng, shares = Random(1), popularity(5000, 0.8)
    stock, top = with_skus(some_stock(5000), shares, rng), set(list(shares)[: len(shares) // 5])
    skus, hits = {row.load: row.sku for row in stock}, {"store": [], "retrieve": []}
    for item in steady_work(stock, 200, 24, rng, shares=shares):
        task = item.request
        hits[task.type].append(skus.setdefault(task.load, task.sku) in top)
    assert fmean(hits["retrieve"]) == pytest.approx(0.8, abs=0.03)
    assert fmean(hits["store"]) == pytest.approx(0.8, abs=0.03)


def test_a_retrieval_asks_only_for_a_load_that_is_there_however_few_there_are():
    stock = some_stock(3)
    there = {row.load for row in stock}
    for item in steady_work(stock, 500, 2, Random(1)):
        (there.add if item.request.type == "store" else there.remove)(item.request.load)
    assert len(there) < 100
