"""The public surface, a line for each promise. `python -m tests.surface` rewrites its pin."""

import asyncio
import inspect
import json
from enum import Enum
from pathlib import Path

from typer.main import get_command

import wcs
from adapters.cli.main import app
from adapters.mqtt.asyncapi import document_text
from adapters.web.access import Access
from adapters.web.app import create_app
from adapters.web.demo import demo_routes
from adapters.web.order_files import order_file_routes
from tests.service.rig import running

PIN = Path(__file__).parent / "fixtures" / "surface.txt"


def commands(command, path="wcs"):
    yield f"command {path}"
    for name, child in getattr(command, "commands", {}).items():
        yield from commands(child, f"{path} {name}")
    arguments = [p for p in command.params if p.param_type_name == "argument"]
    for n, argument in enumerate(arguments, 1):
        yield f"argument {path} {n} {argument.name}{' required' * argument.required}"
    for flag in (p for p in command.params if p not in arguments):
        for name in (*flag.opts, *flag.secondary_opts):
            yield f"flag {path} {name}{' required' * flag.required}"
            if isinstance(flag.default, Enum):
                yield from (f"flag {path} {name} = {each.value}" for each in type(flag.default))


def fields(schema, path, document):
    """Each field with its types and values. References are followed, so models may be renamed."""
    if "$ref" in schema:
        target = document
        for key in schema["$ref"].split("/")[1:]:
            target = target[key]
        schema = target
    for each in (*schema.get("anyOf", ()), *schema.get("oneOf", ()), *schema.get("allOf", ())):
        yield from fields(each, path, document)
    if schema.get("type") not in (None, "null"):
        yield f"{path} {schema['type']}"
    for value in schema.get("enum", [schema["const"]] if "const" in schema else []):
        yield f"{path} = {value}"
    properties = schema.get("properties", {})
    if tag := properties.get("type", {}).get("const"):
        path += f"({tag})"
    for name, each in properties.items():
        yield from fields(each, f"{path}.{name}", document)
        if name in schema.get("required", ()):
            yield f"{path}.{name} required"
    for key, mark in (("items", "[]"), ("additionalProperties", ".*")):
        if isinstance(schema.get(key), dict):
            yield from fields(schema[key], path + mark, document)


def routes(document):
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            route = f"route {method.upper()} {path}"
            yield route
            for parameter in operation.get("parameters", ()):
                yield f"{route} ?{parameter['name']}{' required' * parameter.get('required', 0)}"
            answers = [a for code, a in operation["responses"].items() if code.startswith("2")]
            bodies = [("takes", operation.get("requestBody", {}))]
            for verb, body in bodies + [("gives", answer) for answer in answers]:
                for content in body.get("content", {}).values():
                    yield from fields(content.get("schema", {}), f"{route} {verb} ", document)


def topics(document):
    for channel in document["channels"].values():
        yield f"topic {channel['address']}"
        for message in channel["messages"].values():
            if "$ref" in message:
                message = document["components"]["messages"][message["$ref"].split("/")[-1]]
            yield from fields(message["payload"], f"topic {channel['address']} ", document)


def names():
    for name in wcs.__all__:
        yield f"python wcs.{name}"
        for parameter in inspect.signature(getattr(wcs, name)).parameters.values():
            required = parameter.default is parameter.empty
            yield f"python wcs.{name} {parameter.name}{' required' * required}"


async def surface():
    async with running() as rig, order_file_routes(rig.service, read=None) as order_files:
        web = create_app(rig.service, rig.metrics.render, Access())
        # As `wcs demo` has them. The control room's own routes are not public, and not described.
        for router in (order_files, demo_routes(controls=None)):
            web.include_router(router, prefix="/api/v1")
        api = web.openapi()
    site = wcs.Site.model_json_schema()
    parts = (
        commands(get_command(app)),
        routes(api),
        topics(json.loads(document_text())),
        fields(site, "site ", site),
        names(),
    )
    return sorted({line for part in parts for line in part})


if __name__ == "__main__":
    PIN.write_text("".join(f"{line}\n" for line in asyncio.run(surface())), encoding="utf-8")
