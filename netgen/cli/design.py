from typing import Annotated

import typer

from netgen.cli.shared import flags
from netgen.cli.shared.printing import finish, print_checks, print_json, say
from netgen.cli.shared.tables import print_buying_notes, print_heading, print_parts
from netgen.designing.design import design
from netgen.spec.load import load_spec
from netgen.store.designs import design_to_data


def command(
    spec: flags.SpecFile,
    changes: flags.Set = None,
    all_checks: Annotated[
        bool, typer.Option("--all-checks", help="Also list the checks that passed.")
    ] = False,
    as_json: flags.Json = False,
) -> None:
    """List the parts and check the rules. Needs no simulator."""
    board = design(load_spec(spec, changes or ()))
    if as_json:
        print_json(design_to_data(board))
    else:
        print_heading(board)
        print_parts(board)
        say()
        if not all_checks:
            print_buying_notes(board)
        print_checks(board.checks, everything=all_checks)
    finish(board.passed)
