"""The `wcs` command: which commands it has, and how an error ends it."""

import gc
import os
import signal
import sys
from collections.abc import Callable

import typer

from adapters.cli.asyncapi import asyncapi
from adapters.cli.conform.flags import conform
from adapters.cli.demo.flags import demo
from adapters.cli.emulate.flags import emulate
from adapters.cli.endings import exit_status
from adapters.cli.gateway.flags import gateway
from adapters.cli.operate.flags import QUESTIONS, VERBS
from adapters.cli.plan.flags import plan
from adapters.cli.recording.flags import record, replay
from adapters.cli.sections import Sections
from adapters.cli.send.flags import send
from adapters.cli.serve.flags import serve
from adapters.cli.simulate.flags import simulate
from adapters.cli.site.flags import check, init
from adapters.cli.store.flags import backup, export, restore
from adapters.cli.sweep.flags import sweep

COMMANDS: dict[str, tuple[Callable[..., None], ...]] = {
    "Run a site": (demo, serve, emulate, simulate, check, send, init),
    "Connect and try out hardware": (gateway, conform, record, replay, asyncapi),
    "Design a site": (sweep,),
    "Ask a running controller": QUESTIONS,
    "Operate a running controller": VERBS,
    "Look after the store": (backup, restore, export),
}

app = typer.Typer(
    cls=Sections,
    help="A warehouse control service: orders in over MQTT, steps out to the devices.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for heading, commands in COMMANDS.items():
    for command in commands:
        app.command(rich_help_panel=heading)(command)
app.add_typer(plan, name="plan", rich_help_panel="Design a site")


def main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # unwind, so that files are closed
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # idle threads would spin as numpy loads
    try:
        app(prog_name="wcs")
    except Exception as error:
        if (status := exit_status(error)) is None:
            raise
        print(f"wcs: {error}", file=sys.stderr)
        sys.exit(status)
    finally:
        gc.freeze()  # or the interpreter would walk everything, several times, on its way out
