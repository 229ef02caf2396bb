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
