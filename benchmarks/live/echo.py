"""The baseline: a state's round trip between two aiomqtt clients that do nothing else.

Run with the broker's port, this file is the far end.
"""

import asyncio
import socket
import sys
import time

import aiomqtt

STATE = (
    b'{"boot":"9f2c","n":5521,"epoch":1767225600,"seq":1042,"mode":"auto","status":"done",'
    b'"location":"A1.3.17.L2","loads":["T481"],"fault":null}'
)
LAST_ANSWER_S = 10.0


def _client(port):
    no_delay = (socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return aiomqtt.Client("127.0.0.1", port, socket_options=[no_delay])


async def answer(port):
    async with _client(port) as client:
        await client.subscribe("echo/there")
        print("ready", flush=True)
        async for message in client.messages:
            await client.publish("echo/back", message.payload)


async def round_trips_s(port, times_s):
    """Send at these times, without waiting for answers, as devices do."""
    sent_s, back_s = [], []

    async def listen():
        async for _ in client.messages:
            back_s.append(time.monotonic())
            if len(back_s) == len(times_s):
                return

    async with _client(port) as client:
        await client.subscribe("echo/back")
        listening = asyncio.create_task(listen())
        shift_s = time.monotonic() - times_s[0]
        for at_s in times_s:
            await asyncio.sleep(at_s + shift_s - time.monotonic())
            sent_s.append(time.monotonic())
            await client.publish("echo/there", STATE)
        await asyncio.wait_for(listening, LAST_ANSWER_S)
    return [back - sent for sent, back in zip(sent_s, back_s, strict=True)]


if __name__ == "__main__":
    asyncio.run(answer(int(sys.argv[1])))
