"""The arguments and flags that mean the same in every command."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from netgen.cli.shared.printing import say
from netgen.errors import InputError
from netgen.spec.faults import plain_key
from netgen.spec.point import read_point
from netgen.units import format_quantity

SpecFile = Annotated[Path, Argument(metavar="SPEC", help="The spec: TOML, YAML or JSON.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")]
Out = Annotated[
    Path | None,
    Option("--out", metavar="DIR", help="The folder to write. Default: a new one under runs/."),
]
Set = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="As if the spec said so. Repeatable."),
]
Vin = Annotated[
    str | None, Option("--vin", metavar="V", help="Input voltage. Default: the nominal one.")
]
Iout = Annotated[
    str | None, Option("--iout", metavar="A", help="Load current. Default: full load.")
]
Analysis = Annotated[
    list[str] | None,
    Option(
        "--analysis",
        metavar="A,B",
        help="Any of steady, startup, loop, load_step, line_step and overload.",
    ),
]
Method = Annotated[
    str,
    Option("--method", metavar="fast|direct", help="direct settles cycle by cycle, injects sines."),
]
Model = Annotated[
    str, Option("--model", metavar="switching|averaged", help="The controller's model.")
]


def operating_point(vin: str | None, iout: str | None) -> tuple[float | None, float | None]:
    point = read_point(vin, iout, "--")
    for name, text, value, unit in zip(("vin", "iout"), (vin, iout), point, "VA", strict=True):
        if text and "," in text:  # a decimal comma, but it may have been meant as a list
            taken = f"--{name} {text} is read as {format_quantity(value, unit)}"
            say(f"{taken}. For several values: netgen sweep --vary {name}={text}", err=True)
    return point


def analysis_names(given: Sequence[str] | None, default: Sequence[str]) -> tuple[str, ...]:
    if not given:
        return tuple(default)
    names = [plain_key(name) for text in given for name in text.split(",") if name.strip()]
    if not names:
        raise InputError("--analysis names none. Write, for example, --analysis steady,loop.")
    return tuple(dict.fromkeys(names))
