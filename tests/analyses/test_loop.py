"""The loop gain by periodic AC, against injection, circuit theory and TI's measured curve."""

import numpy as np
import pytest
from analyses.bench import EXAMPLES, at, example, faults, measured, says
from pytest import approx  # noqa: PT013

from netgen.analyses.analyse import Analyser
from netgen.analyses.loop import loop_by_injection
from netgen.designing.design import design
from netgen.spec.load import spec_from_data


def read(loop, curve, frequency):
    return np.interp(np.log(frequency), np.log(loop.frequency), getattr(loop, curve))


@pytest.mark.sample
def test_the_boost_matches_tis_measurement():
    loop = measured("loop", "lm25122")
    assert (loop.method, len(loop.frequency), faults(loop)) == ("periodic_ac", 100, {})
    assert loop.frequency[-1] == approx(247e3 / 2, rel=0.01)
    assert loop.crossover == approx(2400, rel=0.12)
    assert loop.phase_margin == approx(72, abs=6)
    lines = (EXAMPLES / "curves" / "lm5122-loop.csv").read_text().splitlines()
    curve = np.array([line.split(",") for line in lines if line[:1].isdigit()], float)
    frequency, gain, phase = curve[curve[:, 0] <= 20e3].T
    assert np.sqrt(np.mean((read(loop, "gain", frequency) - gain) ** 2)) < 2
    assert np.sqrt(np.mean((read(loop, "phase", frequency) - phase) ** 2)) < 8


@pytest.mark.parametrize(
    ("name", "point", "frequencies"),
    [
        ("lm25117", {}, [2e3, 45e3]),
        ("lm25117", {"iout": 0.3}, [6e3]),
        ("lm25122", {}, [49e3]),
        pytest.param("lm25088", {"vin": 5.5}, [4.4e3, 43e3], id="fold-back"),
        pytest.param("lm25122", {}, [250, 2.5e3], marks=pytest.mark.slow),
    ],
)
def test_periodic_ac_agrees_with_injection(name, point, frequencies):
    analyser, loop = at(name, **point), measured("loop", name, **point)
    assert loop.method == "periodic_ac"
    injected = loop_by_injection(analyser.rig, analyser.settled, np.array(frequencies))
    assert "loop_settled" not in faults(injected)
    assert read(loop, "gain", injected.frequency) == approx(injected.gain, abs=0.5)
    assert read(loop, "phase", injected.frequency) == approx(injected.phase, abs=3)


def test_the_compensator_is_the_network_around_a_real_amplifier():
    loop, chip = measured("loop", "lm25117"), example("lm25117").chip
    below = loop.frequency < 45e3
    s = 2j * np.pi * loop.frequency[below]
    across = s * 150e-12 + 1 / (27.4e3 + 1 / (s * 10e-9))
    bandwidth = 2 * np.pi * chip["amplifier_bandwidth"]
    inverse_gain = 10 ** (-chip["amplifier_gain"] / 20) + s / bandwidth
    theory = -1 / 3240 / (across + (across + 1 / 3240 + 1 / 1050) * inverse_gain)
    assert loop.compensator_gain[below] == approx(20 * np.log10(abs(theory)), abs=0.4)
    assert loop.compensator_phase[below] == approx(np.degrees(np.angle(theory)), abs=2.5)
    assert loop.plant_gain + loop.compensator_gain == approx(loop.gain)
    assert loop.plant_phase + loop.compensator_phase == approx(loop.phase)


def test_the_boosts_plant_has_the_gain_and_the_pole_of_theory():
    loop = measured("loop", "lm25122")
    load, off, sense, capacitance = 24 / 4.5, 0.5, 10 * 4e-3, 1030e-6
    frequency = np.array([150.0, 400.0])
    s = 2j * np.pi * frequency
    theory = off / sense / (2 / load + s * capacitance)
    assert read(loop, "plant_gain", frequency) == approx(20 * np.log10(abs(theory)), abs=1)
    assert read(loop, "plant_phase", frequency) == approx(np.degrees(np.angle(theory)), abs=7)


@pytest.mark.parametrize(
    ("controller", "vin", "vout", "iout", "crossover"),
    [("LM25117", (9, 24, 36), 5, 6, 25e3), ("LM25122", (9, 12, 18), 28, 2, 3e3)],
)
def test_a_design_from_requirements_crosses_where_it_was_asked_to(
    controller, vin, vout, iout, crossover
):
    needs = dict(zip(("vin_min", "vin_nom", "vin_max"), vin, strict=True))
    needs |= {"vout": vout, "iout": iout, "fsw": 300e3, "crossover": crossover}
    options = {"light_load": "diode_emulation"}
    data = {"controller": controller, "requirements": needs, "options": options}
    made = design(spec_from_data(data))
    assert Analyser(made).measure("loop").crossover == approx(crossover, rel=0.15)
    for volts, amps in [(vin[0], iout), (vin[2], iout / 10)]:
        assert Analyser(made, vin=volts, iout=amps).measure("loop").phase_margin >= 45


def test_a_controller_that_rides_on_the_output_has_the_averaged_plant():
    loop = measured("loop", "lm25088-inverting")
    averaged = Analyser(example("lm25088-inverting"), model="averaged").measure("loop")
    low = loop.frequency[loop.frequency < 1e3]
    assert read(loop, "plant_gain", low) == approx(read(averaged, "plant_gain", low), abs=1)
    assert read(loop, "plant_phase", low) == approx(read(averaged, "plant_phase", low), abs=4)


def test_a_converter_that_is_off_has_no_loop():
    loop = measured("loop", "lm25117", vin=4)
    assert (loop.crossover, loop.phase_margin, len(loop.frequency)) == (None, None, 0)
    assert says(loop, "no loop gain")
