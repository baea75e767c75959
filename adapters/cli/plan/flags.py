"""`wcs plan`: a subcommand for each question."""

from typer import Typer

from adapters.cli.plan.aisle.flags import aisle
from adapters.cli.plan.cross_aisle.flags import cross_aisle
from adapters.cli.plan.design.flags import design
from adapters.cli.plan.mixed_loading.flags import mixed_loading
from adapters.cli.plan.replenishment.flags import replenishment
from adapters.cli.plan.slotting.flags import slotting

plan = Typer(help="Answer a designer's question with a model.", no_args_is_help=True)
for question in (aisle, design, replenishment, mixed_loading, cross_aisle, slotting):
    plan.command()(question)
