"""Picks an endpoint's driver and server. A protocol's library is imported only when it is used."""

import logging
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType

from adapters.plc.endpoints import Endpoint
from adapters.plc.tags import Driver, Server, SetupError, Tag, TagType

LIBRARIES = {"modbus": "pymodbus", "s7": "snap7", "opcua": "asyncua"}


def driver(endpoint: Endpoint) -> Driver:
    """Not yet connected. Raises SetupError."""
    made: Driver = _module(endpoint, "driver").Driver(endpoint)
    return made


def server(endpoint: Endpoint, tags: Sequence[Tag]) -> Server:
    """Not yet started, with every tag at zero or empty. Raises SetupError."""
    made: Server = _module(endpoint, "server").Server(endpoint, tags)
    return made


def size(endpoint: Endpoint, tag_type: TagType, length: int = 0) -> int:
    """How far the next tag's address is: in registers (Modbus), bytes (S7) or nodes (OPC UA)."""
    if endpoint.protocol == "opcua":
        return 1
    words = {"u16": 1, "u32": 2, "text": (length + 1) // 2}[tag_type]
    if endpoint.protocol == "modbus":
        return words
    return 2 * words + (2 if tag_type == "text" else 0)  # S7 starts each value on an even byte


def _module(endpoint: Endpoint, side: str) -> ModuleType:
    extra = endpoint.protocol
    log = logging.getLogger(LIBRARIES[extra])
    if log.level == logging.NOTSET:
        log.setLevel(logging.CRITICAL)  # each failure is told once, as a PlcError
    try:
        return import_module(f"{__name__}.{extra}.{side}")
    except ModuleNotFoundError as error:
        if (error.name or "").partition(".")[0] != LIBRARIES[extra]:
            raise
        raise SetupError(
            f"PLC {endpoint.id} needs the {extra} extra, which is not installed; "
            f'run `pip install ".[{extra}]"` in a clone of wcs'
        ) from None
