from device_emulators.tally import Tally
from tests.sites import one_aisle
from wcs.protocol.events import Event


def test_an_event_counts_once_however_late_it_is_repeated():
    tally = Tally(one_aisle())
    for seq in (4097, 1, 10**12, 4097, 2, 1, 10**12):
        tally.event(Event("task.completed", seq=seq))
    assert tally.ended == 4
