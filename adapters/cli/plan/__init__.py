"""`wcs plan`: a subcommand for each question. Each imports its machinery only when run."""

from typer import Typer

from adapters.cli.plan import aisle, cross_aisle, design, mixed_loading, replenishment, slotting

plan = Typer(help="Answer a designer's question with a model.", no_args_is_help=True)
plan.command("aisle")(aisle.command)
plan.command("design")(design.command)
plan.command("replenishment")(replenishment.command)
plan.command("mixed-loading")(mixed_loading.command)
plan.command("cross-aisle")(cross_aisle.command)
plan.command("slotting")(slotting.command)
