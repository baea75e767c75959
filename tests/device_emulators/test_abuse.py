"""Random commands, most of them wrong, among random faults."""

from collections import Counter
from random import Random

import pytest

from tests.device_emulators.rig import Rig, site
from wcs.site.layout import Layout

LAYOUT = Layout(site())
SLOTS = [f"A1.{tier}.10.L{depth}" for tier in (1, 2, 3) for depth in (1, 2)]
SLOTS += ["A2.1.1.L1", "C1.2.2.R1"]
PLACES = [name for name, place in LAYOUT.items() if place.kind != "device"] + SLOTS
STEPS = {"merge": ["send"], "infeed": ["send", "reject"], "station": ["take"]}


def command_at_random(rig, rng):
    spec = rng.choice(list(LAYOUT.devices.values()))
    state = rig.last[spec.id]
    op = "reset" if state.fault else rng.choice(STEPS.get(spec.kind, ["pick", "drop", "move"]))
    anywhere = spec.kind in STEPS
    to = rng.choice([name for name in PLACES if anywhere or name.startswith(spec.owner)])
    there = [load for load, at in rig.plant.loads().items() if at == to]
    loads = (there if op == "pick" else state.loads) or ["A1.shuttle-1", "A1.shuttle-2"]
    rig.send(spec.id, op, to, rng.choice(loads), quantity=1)


def fault_at_random(rig, rng):
    faults, device, now = rig.faults, rng.choice(list(LAYOUT.devices)), rig.now
    load = f"T{rng.randrange(40)}"
    acts = [
        lambda: faults.reboot(device, rng.random() * 5, now),
        lambda: faults.jam(device, now),
        lambda: faults.set_mode(device, rng.choice(["manual", "auto", "auto", "auto"]), now),
        lambda: faults.move_by_hand(device, rng.choice(PLACES), now),
        lambda: faults.finish_by_hand(device, now),
        lambda: faults.remove_load(load, now),
        lambda: faults.put_load(load, rng.choice([*PLACES, device]), now, quantity=3),
        lambda: rig.announce(load, rng.choice(["A1.in", "A2.in", "C1.in", "conveyor.in"])),
    ]
    rng.choice(acts)()


@pytest.mark.parametrize("seed", range(4))
def test_no_abuse_overfills_a_place_or_makes_a_device_misreport(seed):
    rig, rng = Rig(seed=seed, terse=False, speed=100), Random(seed)
    for _ in range(4000):
        (fault_at_random if rng.random() < 0.15 else command_at_random)(rig, rng)
        rig.wait(rng.random() / 2)
        for name, count in Counter(rig.plant.loads().values()).items():
            assert count <= LAYOUT[name].capacity
    rig.wait(30)
    assert {"pick", "drop", "send", "take", "reject"} <= {move.op for move in rig.moves}
    on_board = {load: at for load, at in rig.plant.loads().items() if at in LAYOUT.devices}
    carriers = [d.id for d in LAYOUT.devices.values() if d.kind not in (*STEPS, "shuttle-lift")]
    assert on_board == {load: device for device in carriers for load in rig.last[device].loads}
    assert Rig(saved=rig.plant.save()).plant.loads() == rig.plant.loads()
