"""`wcs plan`: a subcommand for each question. Each imports its machinery only when run."""

from typer import Typer

from adapters.cli.plan import mixed_loading, replenishment

plan = Typer(help="Answer a designer's question with a model.", no_args_is_help=True)
plan.command("replenishment")(replenishment.command)
plan.command("mixed-loading")(mixed_loading.command)
