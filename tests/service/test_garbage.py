import gc
import weakref

from wcs.service.garbage import FULL_S, MAX_WATCHED, Sweeper


class Cycle:
    def __init__(self):
        self.itself = self


def test_many_survivors_are_set_aside_but_garbage_is_not():
    survivors = [[] for _ in range(MAX_WATCHED + 1)]
    garbage = weakref.ref(Cycle())
    Sweeper(0.0).sweep(FULL_S)
    assert garbage() is None
    assert len(gc.get_objects()) < len(survivors)
