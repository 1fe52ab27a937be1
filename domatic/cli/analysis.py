"""`bounds`, `audit` and `hunt`."""

import typer

commands = typer.Typer()
