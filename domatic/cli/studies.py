"""Commands that run, fit and report studies."""

import typer

commands = typer.Typer()
