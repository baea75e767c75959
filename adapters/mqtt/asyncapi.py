"""The AsyncAPI 3 description of the topics, generated from the message models."""

import json
from typing import Any, NamedTuple, get_args

from pydantic import TypeAdapter

from wcs.protocol.devices import Command, State
from wcs.protocol.events import Event, Status
from wcs.protocol.topics import Topics
from wcs.protocol.work import OrderRequest, TaskRequest

Json = dict[str, Any]

_ABOUT = (
    "The MQTT 3.1.1 topics of a wcs controller, as the controller sees them: the warehouse"
    " management system (WMS) or a device sends what it receives, and receives what it sends."
    " Payloads are UTF-8 JSON objects, in metres and seconds. Readers ignore fields and event"
    " types that they do not know. The schemas give each message's form; the rules between fields"
    " and between messages are in docs/wms.md and docs/devices.md."
)
_PARAMETERS = {"site": "The name in the site file.", "device": "An id, such as A1.shuttle-1."}
_TOPICS = Topics("{site}")


class Channel(NamedTuple):
    address: str
    action: str  # the controller's
    qos: int
    models: tuple[type, ...]
    summary: str
    retain: bool = False


CHANNELS = {
    "tasks": Channel(
        _TOPICS.tasks,
        "receive",
        1,
        get_args(TaskRequest),
        "From the WMS: tasks, each of which it may send again until an event answers it.",
    ),
    "orders": Channel(
        _TOPICS.orders,
        "receive",
        1,
        get_args(OrderRequest),
        "From the WMS: orders, each of which it may send again until an event answers it.",
    ),
    "events": Channel(
        _TOPICS.events,
        "send",
        1,
        (Event,),
        "To the WMS: what became of its work, stock changes and alarms. Within a stream, seq has"
        " no gaps; an event may come more than once.",
    ),
    "status": Channel(
        _TOPICS.status,
        "send",
        1,
        (Status,),
        "To the WMS: whether a controller is ready. The controller's will says offline.",
        retain=True,
    ),
    "command": Channel(
        _TOPICS.command("{device}"),
        "send",
        0,
        (Command,),
        "To a device: one step, repeated until its state shows it.",
    ),
    "state": Channel(
        _TOPICS.state("{device}"),
        "receive",
        0,
        (State,),
        "From a device: its whole state, on every change and as a heartbeat.",
    ),
}


def document_text() -> str:
    return json.dumps(document(), indent=2) + "\n"


def document() -> Json:
    models = [model for channel in CHANNELS.values() for model in channel.models]
    host = {"description": "The site's broker.", "default": "localhost:1883"}
    server = {"host": "{broker}", "protocol": "mqtt", "protocolVersion": "3.1.1"}
    return {
        "asyncapi": "3.0.0",
        "info": {"title": "wcs", "version": "1", "description": _ABOUT},
        "defaultContentType": "application/json",
        "servers": {"broker": server | {"variables": {"broker": host}}},
        "channels": {name: _channel(channel) for name, channel in CHANNELS.items()},
        "operations": {
            f"{channel.action}{name.title()}": _operation(name, channel)
            for name, channel in CHANNELS.items()
        },
        "components": {
            "messages": {
                name: {"name": name, "payload": {"$ref": f"#/components/schemas/{name}"}}
                for name in (model.__name__ for model in models)
            },
            "schemas": _schemas(models),
        },
    }


def _channel(channel: Channel) -> Json:
    names = [model.__name__ for model in channel.models]
    return {
        "address": channel.address,
        "description": channel.summary,
        "parameters": {
            name: {"description": text}
            for name, text in _PARAMETERS.items()
            if f"{{{name}}}" in channel.address
        },
        "messages": {name: {"$ref": f"#/components/messages/{name}"} for name in names},
    }


def _operation(name: str, channel: Channel) -> Json:
    mqtt = {"qos": channel.qos, "retain": channel.retain, "bindingVersion": "0.2.0"}
    return {
        "action": channel.action,
        "channel": {"$ref": f"#/channels/{name}"},
        "bindings": {"mqtt": mqtt},
    }


def _schemas(models: list[type]) -> Json:
    _, found = TypeAdapter.json_schemas(
        [(model, "validation", TypeAdapter(model)) for model in models],
        ref_template="#/components/schemas/{model}",
    )
    schemas: Json = found["$defs"]
    # Where the wire differs from the models:
    for model in (Command, State):
        del schemas[model.__name__]["properties"]["device"]  # it travels in the topic
    for stamp in ("stream", "seq", "time"):
        schemas["Event"]["required"].append(stamp)
        del schemas["Event"]["properties"][stamp]["default"]
    for model in (*get_args(TaskRequest), *get_args(OrderRequest)):
        schema = schemas[model.__name__]
        if schema["properties"]["type"].get("default") != model.topic:
            schema["properties"]["type"].pop("default", None)
            schema["required"] = list(dict.fromkeys([*schema["required"], "type"]))
    return schemas
