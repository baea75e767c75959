"""A WMS that resends each task until it is answered, and keeps every event that it hears.

It never asks after a task that has been accepted, so the ending must reach it unasked.
"""

import asyncio
import json
import time

from adapters.mqtt.connection import Connection
from adapters.mqtt.session import Terms
from adapters.mqtt.wms import ENDINGS
from wcs.protocol.topics import Topics
from wcs.protocol.work import encode_request

CLIENT = "stubborn-wms"
BACKLOG = 60  # tasks that it keeps open
RESEND_S = 1.0
TURN_S = 0.1  # it sends a task this often whatever the backlog, so some meet a dead controller


class StubbornWms:
    def __init__(self, address, site, tasks):
        self.allowed = 0  # how many of the tasks it may send
        self.sent = self.resent = 0
        self.heard = []  # with repeats
        self.ended = set()
        self._tasks, self._topics = tasks, Topics(site)
        self._unanswered = {}  # by id: the task, and when it was last sent
        terms = Terms({self._topics.events: 1}, persistent_id=CLIENT)
        self.connection = Connection(address, terms, self._hear, quiet=True)

    async def run(self):
        while True:
            await asyncio.sleep(TURN_S)
            for task, sent_s in list(self._unanswered.values()):
                if time.monotonic() - sent_s >= RESEND_S:
                    self.resent += 1
                    self._send(task)
            self._send_until(self.sent + 1)
            self._send_until(len(self.ended) + BACKLOG)

    def _send_until(self, count):
        while self.sent < min(count, self.allowed):
            self._send(self._tasks[self.sent])
            self.sent += 1

    def _send(self, task):
        self._unanswered[task.id] = task, time.monotonic()
        self.connection.post(self._topics.tasks, encode_request(task))

    def _hear(self, delivery):
        self.heard.append(event := json.loads(delivery.payload))
        delivery.ack()
        topic, _, outcome = event["type"].partition(".")
        if topic == "task":
            self._unanswered.pop(event.get("id"), None)
            if outcome in ENDINGS:
                self.ended.add(event.get("id"))
                self._send_until(len(self.ended) + BACKLOG)
