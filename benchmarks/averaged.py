"""How closely the averaged models follow the switching ones, as the tables of docs/averaged.md."""

import argparse
from collections.abc import Iterator
from typing import Any

import numpy as np
from speed import EXAMPLES, timed

from netgen.analyses.analyse import Analyser
from netgen.analyses.results import Loop, Startup
from netgen.designing.design import design
from netgen.spec.load import load_spec, with_changes

CHANGES: dict[str, dict[str, Any]] = {
    "": {},
    "10 pF parts": {"parts.q_low.coss": "10p", "parts.q_low.qgd": "0.3n", "parts.diode.cj": "10p"},
    "100 pF more": {"parts.csnub": "100p", "parts.rsnub": 1},
    "damped": {"parts.csnub": "1n", "parts.rsnub": 200},
}
# The example, its input and its load where they are not the nominal ones, and changes to it.
LOOPS: list[tuple[str, float | None, float | None, str]] = [
    *(
        (name, None, None, "")
        for name in (
            *("lm25117", "lm25088", "lm25088-inverting", "lm25122", "lm25122-two-phase"),
            *("lm25122-dcr-ovp", "lm25122-sepic", "lm5122-flyback", "lm5022", "lm5022-sepic"),
            *("lm5022-sepic-coupled", "lm5022-flyback", "lm5022-flyback-isolated"),
        )
    ),
    ("lm25117", 12, 0.3, ""),
    ("lm25117", 12, 0.2, ""),
    ("lm25088", 36, 0.3, ""),
    ("lm5022-flyback", 12, 0.03, ""),
    ("lm5022", 16, 0.07, ""),
    *(("lm5022", 16, 0.04, changes) for changes in CHANGES),
]
# Short soft starts: they are quick to switch through, and a fixed delay counts for more in them.
STARTS = {"lm25117": "10n", "lm25088": "8.2n", "lm25122-dcr-ovp": "12n", "lm5022": "2.2n"}


def both(name: str, changes: dict[str, Any], **point: Any) -> tuple[Analyser, Analyser]:
    made = design(with_changes(load_spec(EXAMPLES / f"{name}.toml"), changes))
    return Analyser(made, model="averaged", **point), Analyser(made, **point)


def loop_rows() -> Iterator[str]:
    yield "| example | point | conduction | gain | phase | crossover, averaged | switching |"
    yield "|---|---|---|---|---|---|---|"
    for name, vin, iout, changes in LOOPS:
        averaged, switching = both(name, CHANGES[changes], vin=vin, iout=iout)
        ours, true = averaged.measure("loop"), switching.measure("loop")
        assert isinstance(ours, Loop)
        assert isinstance(true, Loop)
        kept = true.frequency <= 0.1 / switching.settled.period
        gain, phase = (
            np.abs(np.interp(np.log(true.frequency), np.log(ours.frequency), a) - b)[kept].max()
            for a, b in ((ours.gain, true.gain), (ours.phase, true.phase))
        )
        point = f"{true.vin:g} V, {true.iout:g} A" + f", {changes}" * bool(changes)
        yield (
            f"| `{name}` | {point} | {switching.settled.steady.regime} | {gain:.1f} dB | "
            f"{phase:.1f}° | {ours.crossover:,.0f} Hz | {true.crossover:,.0f} Hz |"
        )


def start_rows() -> Iterator[str]:
    yield "| example | CSS | start-up, averaged | switching | peak, averaged | switching | faster |"
    yield "|---|---|---|---|---|---|---|"
    for name, css in STARTS.items():
        (ours, seconds), (true, slow) = map(start_up, both(name, {"parts.css": css}))
        times = " | ".join(
            f"{1e3 * (found.startup_time or np.nan):.3f} ms" for found in (ours, true)
        )
        peaks = f"{ours.il_peak:.2f} A | {true.il_peak:.2f} A"
        yield f"| `{name}` | {css}F | {times} | {peaks} | {slow / seconds:.0f} times |"


def start_up(point: Analyser) -> tuple[Startup, float]:
    """With its processor seconds, which leave out the steady state."""
    point.measure("steady")
    found, seconds = timed(lambda: point.measure("startup"))
    assert isinstance(found, Startup)
    return found, seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=("loop", "startup"))
    for row in loop_rows() if parser.parse_args().table == "loop" else start_rows():
        print(row, flush=True)


if __name__ == "__main__":
    main()
