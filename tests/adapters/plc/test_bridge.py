import asyncio
from itertools import pairwise

import pytest

from adapters.plc.bridge import Bridge
from adapters.plc.endpoints import ModbusEndpoint
from adapters.plc.layout import Plc
from tests.adapters.plc.rig import NORTH, block_of
from tests.fixtures.waiting import meanwhile, until


async def test_a_plc_that_hangs_up_is_silent_and_is_tried_ever_less_often():
    pytest.importorskip("pymodbus")
    calls_s, told = [], []

    def hang_up(_, writer):
        calls_s.append(asyncio.get_running_loop().time())
        writer.close()

    async with await asyncio.start_server(hang_up, "127.0.0.1", 0) as server:
        port = server.sockets[0].getsockname()[1]
        endpoint = ModbusEndpoint(id="plc", protocol="modbus", host="127.0.0.1", port=port)
        async with meanwhile(Bridge(Plc(endpoint, (block_of(),)), NORTH.timing, told.append).run()):
            await until(lambda: len(calls_s) >= 4)
    gaps_s = [later - earlier for earlier, later in pairwise(calls_s)]
    assert all(gap_s >= least_s for gap_s, least_s in zip(gaps_s, (0.04, 0.09, 0.19), strict=False))
    assert not told
