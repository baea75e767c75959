"""The `wcs` command. Each subcommand imports its own machinery, so that --help is instant."""

import gc
import os
import signal
import sys
from typing import TYPE_CHECKING

import typer

from adapters.cli import (
    conform_commands,
    gateway_commands,
    operator_commands,
    recording_commands,
    store_commands,
    sweep,
)
from adapters.cli import options as o
from adapters.cli.init import init
from adapters.cli.plan import plan
from adapters.cli.reading_flags import with_reading_flags
from adapters.cli.sections import Sections, close_section

if TYPE_CHECKING:
    from adapters.files.reading import Reading

app = typer.Typer(
    cls=Sections,
    help="A warehouse control service: orders in over MQTT, steps out to the devices.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


@app.command()
@with_reading_flags
def demo(
    site: o.SiteFlag = "demo",
    orders: o.Orders = None,
    stock: o.Stock = None,
    catalogue: o.Catalogue = None,
    speed: o.Speed = 5.0,
    duration: o.Duration = None,
    port: o.DemoPort = None,
    moves: o.Moves = None,
    seed: o.Seed = 0,
    no_open: o.NoOpen = False,
    as_json: o.Json = False,
    *,
    reading: "Reading",
) -> None:
    """Run a whole warehouse live, with devices and orders."""
    from adapters.cli.demo import run

    run(
        site,
        catalogue,
        orders,
        stock,
        reading,
        speed,
        duration,
        port,
        moves,
        seed,
        no_open,
        as_json,
    )


@app.command()
@with_reading_flags
def serve(
    site: o.Site,
    broker: o.OptionalBroker = None,
    broker_port: o.BrokerPort = None,
    store: o.Store = None,
    stock: o.Stock = None,
    catalogue: o.Catalogue = None,
    host: o.Host = "127.0.0.1",
    port: o.Port = o.WEB_PORT,
    speed: o.Speed = 1.0,
    *,
    reading: "Reading",
) -> None:
    """Run the controller."""
    from adapters.cli.serve import run

    run(site, catalogue, broker, broker_port, store, stock, reading, host, port, speed)


@app.command()
@with_reading_flags
def emulate(
    site: o.Site,
    broker: o.Broker,
    stock: o.Stock = None,
    speed: o.Speed = 1.0,
    moves: o.Moves = None,
    state: o.PlantState = None,
    only: o.Only = None,
    but: o.Except = None,
    plc: o.PlcMap = None,
    *,
    reading: "Reading",
) -> None:
    """Run a site's devices, emulated, as a process of their own."""
    from adapters.cli.emulate import run

    run(site, broker, stock, reading, speed, moves, state, plc, only or [], but or [])


@app.command()
@with_reading_flags
def simulate(
    site: o.Site,
    stock: o.Stock = None,
    tasks: o.Tasks = None,
    orders: o.Orders = None,
    catalogue: o.Catalogue = None,
    strategy: o.Strategies = None,
    seed: o.Seed = 0,
    start: o.Start = None,
    moves: o.Moves = None,
    report: o.ReportFile = None,
    as_json: o.Json = False,
    *,
    reading: "Reading",
) -> None:
    """Run the controller and the devices on a virtual clock."""
    # Nearly all that is made from here on, imports too, lives long or is freed by its count.
    gc.set_threshold(200_000, 50, 100)
    from adapters.cli.simulate import run

    names = strategy or []
    run(site, catalogue, stock, tasks, orders, reading, names, seed, start, moves, as_json, report)


@app.command()
@with_reading_flags
def check(
    site: o.Site,
    stock: o.Stock = None,
    catalogue: o.Catalogue = None,
    as_json: o.Json = False,
    *,
    reading: "Reading",
) -> None:
    """Validate a site, and say what is in it."""
    from adapters.cli.check import run

    run(site, catalogue, stock, reading, as_json)


@app.command()
@with_reading_flags
def send(
    site: o.Site,
    file: o.WorkFile,
    broker: o.Broker,
    speed: o.Speed = 1.0,
    as_json: o.Json = False,
    *,
    reading: "Reading",
) -> None:
    """Publish a file of tasks or orders, and follow it to the end."""
    from adapters.cli.send import run

    run(site, file, reading, broker, speed, as_json)


app.command()(init)
close_section(app, "Run a site")
gateway_commands.register(app)
conform_commands.register(app)
recording_commands.register(app)
close_section(app, "Connect and try out hardware")
app.add_typer(plan, name="plan", rich_help_panel="Design a site")
sweep.register(app)
close_section(app, "Design a site")
operator_commands.register_questions(app)
close_section(app, "Ask a running controller")
operator_commands.register_verbs(app)
close_section(app, "Operate a running controller")
store_commands.register(app)
close_section(app, "Look after the store")


def _exit_status(error: Exception) -> int | None:
    from adapters.cli.endings import FAILED, exit_status

    if (status := exit_status(error)) is not None:
        return status
    from wcs.service.recovery import Broken  # its tracebacks are in the log already

    return FAILED if isinstance(error, Broken) else None


def main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # unwind, so that files are closed
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # idle threads would spin as numpy loads
    try:
        app(prog_name="wcs")
    except Exception as error:
        if (status := _exit_status(error)) is None:
            raise
        print(f"wcs: {error}", file=sys.stderr)
        sys.exit(status)
    finally:
        gc.freeze()  # or the interpreter would walk everything, several times, on its way out
