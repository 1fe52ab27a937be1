"""The list of commands in `--help`, grouped by job."""

from typing import Any

from typer.core import TyperGroup

JOBS = {
    "Graphs": ("generate", "list"),
    "Solve": ("solve", "verify", "enumerate"),
    "Measure": ("run", "estimate", "reproduce", "replay"),
    "Fit and report": ("fit", "report", "compare"),
    "Worst cases": ("hunt", "bounds", "audit"),
}


class CommandsByJob(TyperGroup):
    """typer groups commands only in rich's help, whose import would slow every usage error."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        for job, names in JOBS.items():
            with formatter.section(job):
                formatter.write_dl(
                    [(n.ljust(width), self.commands[n].get_short_help_str(200)) for n in names]
                )
