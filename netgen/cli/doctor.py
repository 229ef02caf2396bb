import platform
from importlib.metadata import version

import typer

from netgen.cli.shared import flags
from netgen.cli.shared.printing import print_json, say
from netgen.engine import diagnose, simulate
from netgen.errors import SimulatorError
from netgen.store.codec import FORMAT, plain

# One volt through 1 kΩ into 1 µF reaches 1 - 1/e after a millisecond.
_TRIAL = "trial\nV1 a 0 1\nR1 a b 1k\nC1 b 0 1u ic=0\n.tran 1u 1m uic\n.end\n"


def command(as_json: flags.Json = False) -> None:
    """Say which ngspice was found, or how to install one."""
    found = plain(diagnose())
    if found["status"] == "ok" and (fault := _trial_fault()):
        found |= {"status": "faulty", "remedy": f"A trial run failed: {fault} Reinstall ngspice."}
    versions = {"netgen": version("netgen"), "python": platform.python_version()}
    if as_json:
        print_json({"format": FORMAT, "command": "doctor", **versions, **found})
    else:
        say(f"netgen {versions['netgen']} on Python {versions['python']}.")
        say(found["message"])
        say(found["remedy"] or "A trial run gave the right answer.")
    if found["status"] != "ok":
        raise typer.Exit(SimulatorError.exit_status)


def _trial_fault() -> str:
    try:
        volts = simulate(_TRIAL, timeout=60)["b"][-1]
    except SimulatorError as error:
        return str(error)
    return "" if abs(volts - 0.632) < 0.002 else f"it gave {volts:g} V for 0.632 V."
