"""`fairorient generate`: instances as JSON Lines on standard output."""

import typer

from fairorient_api.cli import generate_families as families
from fairorient_api.cli import generate_reductions as reductions

generate = typer.Typer(
    help="Write instances as JSON Lines. The same call gives the same lines.",
    no_args_is_help=True,
    rich_markup_mode="markdown",
)

for panel, commands in (
    ("Random families", families.RANDOM),
    ("Sweeps", families.SWEEPS),
    ("Reductions", reductions.ALL),
):
    for name, command in commands.items():
        generate.command(name, rich_help_panel=panel)(command)
