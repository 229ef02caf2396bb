"""The library in a user's own schematic, with no .options and no step ceiling of netgen's."""

import re

import pytest
from export.schematics import PARTS, SCHEMATICS
from export.simulators import MODES, figures

import netgen
from netgen.controllers import chip_names, load_chip

# Each has one board `a`; its supply, and whether the run skips the operating point.
SCENES = {
    "operating point": ("Vin in 0 12\nXa in a 0 BOARD", ""),
    "uic, a stepped supply, ground off node 0": (
        "Vcom com 0 -30\nVin in com PWL(0 0 2u 0 2.01u 12)\nXa in out com BOARD\nEa a 0 out com 1",
        "uic",
    ),
    "a ramped supply, two instances": (
        "Vin in 0 PWL(0 0 48u 12)\nXa in a 0 BOARD\nXb in b 0 BOARD\nRb b 0 100",
        "",
    ),
    "uic with the supply there": ("Vin in 0 12\nXa in a 0 BOARD", "uic"),
    "operating point, ground off node 0": (
        "Vcom com 0 40\nVin in com 12\nXa in out com BOARD\nEa a 0 out com 1",
        "",
    ),
}
FIRST, SECOND, THIRD, *_ = SCENES
# Switching is dear, so an ordinary run shares the scenes out. `--slow` runs the rest too.
SHARED_OUT = [
    ("LM25117", "ngspice", FIRST),
    ("LM25088_2", "ngspice", THIRD),
    ("LM25122", "ngspice", SECOND),
    ("LM5022", "ngspice", FIRST),
    ("LM5022", "pspice", SECOND),
]
THE_REST = [
    *((chip, "ngspice", scene) for chip in SCHEMATICS for scene in (FIRST, SECOND, THIRD)),
    *((chip, "ltspice", FIRST) for chip in SCHEMATICS),
]
SWITCHING = SHARED_OUT + [
    pytest.param(*case, marks=pytest.mark.slow) for case in THE_REST if case not in SHARED_OUT
]


def regulates(folder, chip, dialect, scene, model):
    netgen.export(chip, dialect, folder)
    board, (wiring, start) = SCHEMATICS[chip], SCENES[scene]
    lines = [line.strip() for line in (board.common + getattr(board, model)).splitlines()]
    outputs = re.findall(r"^X(\w) in .* BOARD", wiring, re.M)
    deck = [
        "My converter",
        f".include {chip}.lib",
        PARTS,
        ".subckt BOARD in out com",
        *lines,
        ".ends",
        wiring,
        # The manual's remedy for a lifted ground in a compatibility mode.
        ".options abstol=1u" if "Vcom" in wiring and MODES[dialect] else "",
        f".tran 1u {board.seconds} {start}",
        *(f".meas tran at_{n} avg v({n}) from={board.seconds - 10e-6}" for n in outputs),
        ".end\n",
    ]
    (folder / "mine.cir").write_text("\n".join(deck))
    found = figures(folder, "mine.cir", MODES[dialect])
    assert found == {f"at_{n}": pytest.approx(board.vout, rel=0.015) for n in outputs}


@pytest.mark.parametrize(("chip", "dialect", "scene"), SWITCHING)
def test_the_switching_model_regulates(tmp_path, chip, dialect, scene):
    regulates(tmp_path, chip, dialect, scene, "switching")


@pytest.mark.parametrize(
    ("dialect", "scene"),
    [*(("ngspice", scene) for scene in SCENES), ("ltspice", THIRD), ("pspice", FIRST)],
)
@pytest.mark.parametrize("chip", SCHEMATICS)
def test_the_averaged_model_regulates(tmp_path, chip, dialect, scene):
    regulates(tmp_path, chip, dialect, scene, "averaged")


@pytest.mark.parametrize("start", ["", "uic"])
@pytest.mark.parametrize("tail", ["", "_AVG"])
@pytest.mark.parametrize("name", chip_names())
def test_every_pin_but_the_supply_and_ground_may_be_open(tmp_path, name, tail, start):
    chip = load_chip(name)
    netgen.export(name, "ngspice", tmp_path)
    nets = ["0" if pin in ("GND", "AGND") else f"n_{pin}" for pin in chip.pins]
    (tmp_path / "open.cir").write_text(
        f"Open pins\n.include {chip.subcircuit}.lib\nVin n_VIN 0 12\n"
        f"X1 {' '.join(nets)} {chip.subcircuit}{tail}\n.tran 1u 30u {start}\n"
        ".meas tran drawn avg i(Vin) from=20u\n.meas tran vcc avg v(n_VCC) from=20u\n.end\n"
    )
    found = figures(tmp_path, "open.cir")
    assert 0 < -found["drawn"] < 10e-3
    assert -0.1 < found["vcc"] < 9
