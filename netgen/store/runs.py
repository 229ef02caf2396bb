"""The files of a run folder, and the Run that they hold."""

import io
import json
import os
import zipfile
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from netgen.analyses.results import Loop, Measured, Overload, Startup, Steady, Step
from netgen.designing.record import Check
from netgen.errors import InputError
from netgen.frozen import FrozenMap
from netgen.spec.load import load_spec
from netgen.spec.text import read_text
from netgen.store.codec import FORMAT, json_text, plain, restored
from netgen.store.designs import design_from_data, design_to_data
from netgen.store.folder import RESULT
from netgen.store.record import Limit, Run
from netgen.store.specs import SPEC

REPORT = "report.html"
_LARGEST = 500_000_000
KINDS = {
    "steady": Steady,
    "startup": Startup,
    "loop": Loop,
    "load_step": Step,
    "line_step": Step,
    "overload": Overload,
}


def run_to_data(run: Run) -> dict[str, Any]:
    """What `netgen run --json` prints and result.json holds."""
    sources = run.checks_by_source.items()
    return design_to_data(run.design) | {
        "command": "run",
        "checks": [
            plain(check) | {"source": next(name for name, found in sources if check in found)}
            for check in run.checks
        ],
        "passed": run.passed,
        "limits": plain(run.limits),
        "vin": run.vin,
        "iout": run.iout,
        "method": run.method,
        "model": run.model,
        "analyses": list(run.measured),
        **plain(run.measured),
        "versions": plain(run.versions),
        "created": run.created,
        "folder": plain(run.folder),
    }


def file_names(analyses: Iterable[str]) -> list[str]:
    return [RESULT, REPORT, *(f"{name}.{suffix}" for name in analyses for suffix in ("cir", "npz"))]


def run_files(run: Run) -> dict[str, str | bytes]:
    """Contents by name; the spec and the report are not among them."""
    files: dict[str, str | bytes] = {RESULT: json_text(run_to_data(run))}
    for name, found in run.measured.items():
        if found.netlist:
            files[f"{name}.cir"] = found.netlist
        if found.waveforms:
            packed = io.BytesIO()
            np.savez(packed, **found.waveforms)  # type: ignore[arg-type]
            files[f"{name}.npz"] = packed.getvalue()
    return files


def read_result(folder: Path) -> dict[str, Any]:
    """The result.json of any command's folder."""
    path = folder / RESULT
    if not path.is_file():
        reason = f"it has no {RESULT}" if folder.is_dir() else "there is no such folder"
        if folder.is_file():
            reason = f"it is a file. Name its folder, {folder.absolute().parent}"
        raise InputError(f"{folder} is not a run folder: {reason}.")
    try:
        data = json.loads(read_text(path, _LARGEST))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is damaged: {error}. Run the spec again.") from None
    if not isinstance(data, dict) or "format" not in data:
        raise InputError(f"{path} was not written by netgen.")
    if data["format"] != FORMAT:
        raise InputError(
            f"{path} has format {data['format']!r}, and this netgen reads format {FORMAT}. "
            "Use the version that wrote it, or run the spec again."
        )
    return data


def load_run(folder: str | os.PathLike[str]) -> Run:
    """A stored run, waveforms included. Nothing is designed or simulated."""
    folder = Path(folder)
    data = read_result(folder)
    if data.get("command") != "run":
        raise InputError(f"{folder} does not hold the results of `netgen run`.")
    spec = load_spec(folder / SPEC)
    try:
        stated = (data["controller"], data["topology"], data["requirements"])
        if stated != (spec.controller, spec.topology, plain(spec.requirements)):
            raise InputError(f"{folder / SPEC} was changed after the run. Run it again.")

        def checks(source: str) -> tuple[Check, ...]:
            return tuple(restored(Check, c) for c in data["checks"] if c["source"] == source)

        return Run(
            design=design_from_data(data, spec, checks("design")),
            vin=float(data["vin"]),
            iout=float(data["iout"]),
            method=data["method"],
            model=data["model"],
            measured=FrozenMap((n, _measured(folder, n, data[n])) for n in data["analyses"]),
            limits=restored(tuple[Limit, ...], data["limits"]),
            failure=next(iter(checks("simulator")), None),
            versions=FrozenMap(data["versions"]),
            created=data["created"],
            folder=folder,
        )
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"{folder / RESULT} is damaged ({error!r}). Run the spec again.") from None


def _measured(folder: Path, name: str, data: Mapping[str, Any]) -> Measured:
    found: Measured = restored(KINDS[name], data)
    deck, archive = folder / f"{name}.cir", folder / f"{name}.npz"
    if deck.exists():
        found = replace(found, netlist=read_text(deck, _LARGEST))
    if archive.exists():
        try:
            with archive.open("rb") as file, np.load(file) as arrays:
                found = replace(found, waveforms=FrozenMap((key, arrays[key]) for key in arrays))
        except (OSError, ValueError, EOFError, zipfile.BadZipFile):
            raise InputError(f"{archive} is damaged. Run the spec again.") from None
    return read_only(found)


def read_only(found: Measured) -> Measured:
    for value in (*vars(found).values(), *found.waveforms.values()):
        if isinstance(value, np.ndarray):
            value.setflags(write=False)
    return found
