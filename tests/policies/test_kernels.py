"""Compiling needs no cache folder, and a signal meanwhile is neither lost nor noisy."""

import gc
import os
import runpy
import signal

import pytest
from numba.core import event

from wcs.policies.kernels import awaits_caching, kernel


def fresh_kernel():
    """It has no source file, and so no place for a cache."""
    return kernel(eval("lambda x: x + 1"))


def test_a_kernel_that_cannot_be_cached_still_runs():
    assert fresh_kernel()(1) == 2
    assert gc.isenabled()


def test_ctrl_c_waits_for_the_end_of_a_pass():
    survived = []

    class Impatient(event.Listener):
        def on_start(self, heard):
            if not survived:
                signal.raise_signal(signal.SIGINT)
                survived.append(True)

        def on_end(self, heard):
            pass

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with event.install_listener("numba:run_pass", Impatient()):
            compiled = fresh_kernel()
            with pytest.raises(KeyboardInterrupt):
                compiled(1)
        assert survived
        assert not compiled.signatures
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
        assert gc.isenabled()
    finally:
        signal.signal(signal.SIGINT, before)


def test_a_kernel_awaits_caching_until_it_has_run_and_after_an_upgrade(tmp_path):
    source = tmp_path / "doubling.py"
    source.write_text("def double(x):\n    return 2 * x\n")
    double = kernel(runpy.run_path(str(source), run_name="os")["double"])
    assert awaits_caching(double)
    double(1)
    assert not awaits_caching(double)
    os.utime(source, (0, source.stat().st_mtime + 3600))
    assert awaits_caching(double)
    assert not awaits_caching(fresh_kernel())
