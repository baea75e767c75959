"""A running PLC of each protocol. Each is built once, as an OPC UA server takes seconds."""

from functools import cache
from types import SimpleNamespace

import pytest

from adapters.plc import protocols
from tests.fixtures.plc_wire import endpoint, laid_out, serving

KINDS = [("u16", 0), ("u32", 0), ("text", 7), ("text", 20)] * 20


@cache
def built(protocol):
    pytest.importorskip(protocols.LIBRARIES[protocol])
    plc = endpoint(protocol)
    tags = laid_out(plc, KINDS)
    return SimpleNamespace(endpoint=plc, tags=tags, server=protocols.server(plc, tags))


@pytest.fixture(params=list(protocols.LIBRARIES))
async def plc(request):
    made = built(request.param)
    async with serving(made.server):
        await made.server.write(made.tags, ["" if tag.length else 0 for tag in made.tags])
        yield made
