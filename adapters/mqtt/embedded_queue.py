"""Bounds what the built-in broker keeps for clients that are away.

Left alone, it would keep every event for a session that never returns. Its settings have no such
limit, so the limit is put on its stream of MQTT messages, in NATS's own protocol.
"""

import asyncio
import json
from contextlib import closing
from typing import Any

MAX_MESSAGES = 1_000_000  # beyond this the oldest go
ANSWER_S = 5.0


async def bound_queue(host: str, port: int) -> bool:
    """False if it must be tried again: the stream is made when the first client connects."""
    try:
        async with asyncio.timeout(ANSWER_S):
            reader, writer = await asyncio.open_connection(host, port)
            with closing(writer):

                async def ask(verb: str, body: bytes = b"") -> Any:
                    subject = f"$JS.API.STREAM.{verb}.$MQTT_msgs"
                    writer.write(b"PUB %b me %d\r\n%b\r\n" % (subject.encode(), len(body), body))
                    while not (await reader.readuntil()).startswith(b"MSG "):
                        pass
                    return json.loads(await reader.readuntil()).get("config")

                writer.write(b'CONNECT {"verbose":false}\r\nSUB me 1\r\n')
                if not (settings := await ask("INFO")):
                    return False
                bounded = settings | {"max_msgs": MAX_MESSAGES, "discard": "old"}
                return bool(await ask("UPDATE", json.dumps(bounded).encode()))
    except (OSError, EOFError):
        return False
