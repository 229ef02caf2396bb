from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

from netgen.cli import command_names
from netgen.cli.shared import flags
from netgen.cli.shared.printing import print_json, say
from netgen.errors import InputError
from netgen.store.codec import FORMAT


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A run, sweep or compare folder.")],
    as_json: flags.Json = False,
) -> None:
    """Rebuild the report of a stored run, without simulating."""
    from netgen.store.runs import read_result

    # The command that wrote the folder knows how to read it.
    writer = read_result(folder).get("command")
    module = import_module(f"netgen.cli.{writer}") if writer in command_names() else None
    if module is None or not hasattr(module, "rebuild"):
        raise InputError(f"{folder} holds no results that have a report.")
    path = module.rebuild(folder)
    if as_json:
        print_json({"format": FORMAT, "command": "report", "report": path})
    else:
        say(f"Report: {path}")
