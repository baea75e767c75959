from collections import Counter, defaultdict
from itertools import islice, takewhile

import pytest

from adapters.files.sites import load_site
from device_emulators.demand.capacity import cycles_per_s
from device_emulators.demand.made_up import made_up
from device_emulators.simulation import simulate
from tests.sites import combined

DEMO = load_site("demo")
DAY_S = 86_400
AISLES_ALONE = DEMO.model_copy(update={"conveyor": None, "stations": ()})
CRANE = AISLES_ALONE.model_copy(update={"shuttle_aisles": ()})
ONE_COLUMN = DEMO.model_copy(
    update={
        kind: tuple(aisle.model_copy(update={"columns": 1}) for aisle in getattr(DEMO, kind))
        for kind in ("shuttle_aisles", "crane_aisles")
    }
)
SITES = {
    "demo": DEMO,
    "aisles alone": AISLES_ALONE,
    "no stations": DEMO.model_copy(update={"stations": ()}),
    "crane": CRANE,
    "one column": ONE_COLUMN,
}


def until(site, end_s):
    stock, work = made_up(site, 1)
    return stock, list(takewhile(lambda each: each.at_s < end_s, work))


@pytest.mark.parametrize("site", SITES.values(), ids=SITES)
def test_days_of_work_never_run_short_or_fill_the_rack(site):
    stock, work = until(site, 3 * DAY_S)
    assert work[0].at_s == 0 and work[-1].at_s > 2.9 * DAY_S
    assert [each.at_s for each in work] == sorted(each.at_s for each in work)
    assert len({each.request.id for each in work}) == len(work)
    loads = {row.load: row.quantity for row in stock}
    totes_of = defaultdict(list)
    for row in stock:
        totes_of[row.sku].append(row.load)
    for request in (each.request for each in work):
        if request.type == "store":
            assert request.load not in loads
            loads[request.load] = request.quantity
            totes_of[request.sku].append(request.load)
        elif request.type == "retrieve":
            del loads[request.load]
        for line in getattr(request, "lines", ()):
            for _ in range(line.quantity):
                # The worst picker for the rack: it empties a tote only when it must.
                fullest = max(totes_of[line.sku], key=loads.get)
                loads[fullest] -= 1
                if not loads[fullest]:
                    del loads[fullest]
                    totes_of[line.sku].remove(fullest)
        assert len(loads) <= len(stock) + 1
    assert len(loads) >= 0.75 * len(stock)


def test_a_tenth_of_the_skus_draw_over_a_third_of_the_lines():
    _, work = until(DEMO, DAY_S)
    lines = Counter(line.sku for each in work for line in getattr(each.request, "lines", ()))
    assert sum(n for _, n in lines.most_common(len(lines) // 10)) > lines.total() / 3


def test_a_crane_gets_pallets_at_six_tenths_of_its_rate():
    assert 1 / cycles_per_s(CRANE.crane_aisles) == pytest.approx(62, abs=1)
    stores = [each.request for each in until(CRANE, DAY_S)[1] if each.request.type == "store"]
    assert {store.kind for store in stores} == {"pallet"}
    assert len(stores) == pytest.approx(0.6 * DAY_S / 62, rel=0.1)


def test_the_seed_alone_decides_the_work():
    first, again, other = (list(islice(made_up(DEMO, seed)[1], 50)) for seed in (1, 1, 2))
    assert first == again != other


def test_a_decanting_site_starts_with_a_whole_wave_and_is_restocked_for_ever():
    stock, work = until(load_site("combined"), 3 * DAY_S)
    assert sum(each.at_s == 0 and each.request.type == "order" for each in work) == 25
    units = Counter()
    for row in stock:
        units[row.sku] += row.quantity
    for request in (each.request for each in work):
        if request.type == "store":
            units[request.sku] += request.quantity
            assert units[request.sku] <= 3 * 384
        for line in getattr(request, "lines", ()):
            units[line.sku] -= line.quantity
            assert units[line.sku] >= 0
    assert {each.request.type for each in work[-200:]} == {"order", "store", "count"}
    assert any(row.lot and row.expires for row in stock)


def test_made_up_work_uses_the_whole_chain_and_is_never_short():
    site = combined("baseline", waves={"size": 3, "interval": 200})
    report = simulate(site, *until(site, 2 * 3600)).report()
    assert report["units_picked"] == report["units_ordered"] and not report["reasons"]
    assert all(report["replenishment"].values()) and report["store"]["count"]
