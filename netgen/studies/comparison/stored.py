"""A comparison's files: result.json as `--json` prints it, and comparison.json for the report."""

import json
import os
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

from netgen.errors import InputError
from netgen.spec.text import read_text
from netgen.store.codec import FORMAT, json_text, plain, restored
from netgen.store.folder import RESULT
from netgen.studies.comparison.record import Comparison

COMPARISON = "comparison.json"
FILES = (COMPARISON, RESULT)
_LARGEST = 200_000_000


def comparison_to_data(comparison: Comparison) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "command": "compare",
        "passed": comparison.passed,
        **plain(comparison),
    }


def comparison_files(comparison: Comparison) -> dict[str, str | bytes]:
    data = comparison_to_data(comparison)
    curves = zip(data["curves"], comparison.curves, strict=True)
    whole = data | {"curves": [own | {"line": curve.line} for own, curve in curves]}
    return {COMPARISON: json_text(whole), RESULT: json_text(data)}


def load_comparison(folder: str | os.PathLike[str]) -> Comparison | None:
    """None if the folder holds no comparison. Nothing is simulated."""
    path = Path(folder) / COMPARISON
    if not path.exists():
        return None
    try:
        data = json.loads(read_text(path, _LARGEST))
        if data["format"] != FORMAT:
            raise InputError(f"{path} is of another version of netgen. Run the comparison again.")
        return replace(cast(Comparison, restored(Comparison, data)), folder=Path(folder))
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError(f"{path} is damaged. Run the comparison again.") from None
