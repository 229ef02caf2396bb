"""A sample of benchmarks/random_designs.py, and the points at which it has found faults."""

import numpy as np
import pytest
from analyses.bench import example, faults
from pytest import approx  # noqa: PT013
from random_specs import KINDS, random_design
from random_trials import LIGHT_LOAD, try_design

from netgen.analyses.analyse import Analyser
from netgen.analyses.loop import loop_by_injection
from netgen.analyses.march import March
from netgen.analyses.shooting import find_orbit


@pytest.mark.parametrize("seed", [5, 8, 16, 27, 43])  # one of each topology, and quick
def test_a_random_design_regulates_and_is_stable_at_its_corners(seed):
    for point in try_design(seed):
        assert point.converged, point
        assert point.sound, point
        assert "energy_balance" not in point.notes, point
        assert point.regime == "skipping" or point.phase_margin >= 45, point


def test_the_seeds_cover_every_controller_and_topology():
    made = map(random_design, range(len(KINDS)))
    assert [(each.chip.name, each.spec.topology) for each in made] == KINDS


def at_lowest_input(seed, load):
    made = random_design(seed)
    needs = made.spec.requirements
    return Analyser(made, vin=needs.vin_min, iout=load * needs.iout)


def test_a_ring_that_the_body_diode_stops_has_a_loop_gain_with_a_warning():
    point = at_lowest_input(57, 1)
    assert point.settled.state.nodes["sw"] == approx(-0.7, abs=0.15)
    loop = point.measure("loop")
    assert (loop.method, faults(loop)) == ("periodic_ac", {"loop_linearity": "warning"})


def test_injection_stays_small_against_a_ring_after_long_pulses():
    point = at_lowest_input(3, LIGHT_LOAD)
    loop = point.measure("loop")
    tone = loop_by_injection(point.rig, point.settled, np.array([1e3]))
    assert "loop_ring" in [check.id for check in loop.checks]
    assert np.interp(tone.frequency, loop.frequency, loop.gain) == approx(tone.gain, abs=0.5)


@pytest.mark.slow
def test_a_ring_that_the_dither_sweeps_gets_a_warning():
    made = random_design(91)
    needs = made.spec.requirements
    loop = Analyser(made, vin=needs.vin_max, iout=LIGHT_LOAD * needs.iout).measure("loop")
    assert faults(loop) == {"loop_dither": "warning"}


def test_cycles_that_alternate_where_diode_emulation_sets_in_are_foretold():
    point = at_lowest_input(95, LIGHT_LOAD)
    assert "zero_cross" in faults(point.rig.design)
    assert "zero_cross" not in faults(example("lm25117"))
    duties = March(point.rig, point.rig.circuit.guess).advance().duties[-20:]
    assert np.abs(np.diff(duties)).mean() > 0.05


def test_a_step_across_the_skip_threshold_does_not_count():
    """The orbit's slowest pair of multipliers is the closed loop's, and lies near its crossover."""
    made = random_design(158)
    needs = made.spec.requirements
    point = Analyser(made, vin=needs.vin_max, iout=LIGHT_LOAD * needs.iout)
    loop, steady = point.measure("loop"), point.settled.steady
    pole = abs(np.log(steady.multipliers[0])) * steady.fsw / (2 * np.pi)
    assert faults(loop) == {"loop_linearity": "warning"}
    assert pole < loop.crossover < 2.5 * pole
    assert loop.phase_margin > 45


def test_a_current_that_reverses_through_the_precharge_switch_is_designed_for():
    point = at_lowest_input(195, LIGHT_LOAD)
    found = find_orbit(point.rig, point.rig.circuit.guess)
    assert found.shots[-1].stretch["il"].min() < -0.01
    assert found.orbit.stable


def test_a_converter_that_misses_its_output_has_no_loop():
    made = example("lm25122", parts__rslope="4k")
    loop = Analyser(made, vin=9, model="averaged").measure("loop")
    assert (loop.crossover, loop.method, faults(loop)["regulation"]) == (None, "none", "error")
