"""Start-up, steps and overload, against the datasheets' equations."""

import numpy as np
import pytest
from analyses.bench import at, example, faults, measured, says
from pytest import approx  # noqa: PT013

from netgen.analyses.analyse import Analyser
from netgen.analyses.ledger import tally
from netgen.analyses.march import March
from netgen.analyses.steps import line_change, load_change
from netgen.engine import session, simulate
from netgen.errors import InputError

SS_CURRENT = 10e-6


def test_the_buck_starts_with_its_soft_start():
    found = measured("startup", "lm25117")
    assert faults(found) == {}
    assert found.startup_time == approx(3.7e-3, rel=0.05)
    assert found.rise_time == approx(0.8 * 47e-9 * 0.8 / SS_CURRENT, rel=0.03)
    assert found.overshoot < 0.01
    assert found.il_peak == approx(8.9 + 0.8 + 724e-6 * 3.27 / 3.76e-3, rel=0.03)
    assert len(found.waveforms["time"]) <= 12_000
    assert found.waveforms["il"].max() == approx(found.il_peak)


def test_the_boost_starts_from_its_input(request):
    """The example's own 11.8 ms take 3,000 cycles, so only --slow runs them."""
    if request.config.getoption("--slow"):
        found, css = measured("startup", "lm25122"), 100e-9
    else:
        changes = {"parts__css": "12n", "parts__cout": "100u", "parts__rcomp": "15k"}
        changes |= {"parts__ccomp": "3.3n"}
        found, css = measured("startup", "lm25122", iout=2, **changes), 12e-9
    assert faults(found) == {}
    assert found.waveforms["vout"][0] == approx(11.3, abs=0.2)
    vcc_rises = 4.7e-6 * 4 / 62e-3
    assert found.startup_time == approx(vcc_rises + 0.98 * css * 1.2 / SS_CURRENT, rel=0.03)


def test_below_its_uvlo_it_does_not_start():
    found = measured("startup", "lm25117", vin=4)
    assert (found.startup_time, faults(found)) == (None, {"startup": "error", "regime": "error"})


def test_an_endless_soft_start_is_refused():
    with pytest.raises(InputError, match="averaged model"):
        measured("startup", "lm25117", parts__css="10u")


def test_a_march_in_many_runs_is_the_same_as_one_run():
    rig = at("lm25117").rig
    march = March(rig, rig.circuit.guess)
    for _ in range(6):
        last = tally(march.advance(3))
    whole = simulate(rig.record(march.time, rig.circuit.guess))
    late = whole.axis > last["start"][-1]
    assert whole[rig.circuit.probes["il"]][late].max() == approx(last["il.high"][-1], abs=0.02)
    assert whole["vout"][-1] == approx(march.state.nodes["vout"], abs=3e-4)


def test_a_load_step_dips_by_the_output_impedance_at_crossover():
    found = measured("load_step", "lm25117", bench__load_step=3, bench__load_slew=5e6)
    assert (found.size, found.slew, faults(found)) == (3, 5e6, {})
    crossover = measured("loop", "lm25117").crossover
    impedance = abs(5e-3 + 1 / (2j * np.pi * crossover * 724e-6))
    assert found.undershoot == approx(3 * impedance, rel=0.2)
    assert found.overshoot == approx(found.undershoot, rel=0.15)
    # The tail decays with the compensation's zero, to a tenth.
    assert found.settling_time == approx(27.4e3 * 10e-9 * np.log(10), rel=0.25)
    assert np.ptp(found.waveforms["iout"]) == approx(3, rel=0.08)


def test_current_mode_hardly_notices_a_line_step():
    found = measured("line_step", "lm25117", bench__line_step=6, bench__line_slew=2e5)
    assert faults(found) == {}
    assert found.waveforms["vin"].max() == approx(18, rel=0.06)
    assert max(found.undershoot, found.overshoot) < 0.005 * 3.3


def test_an_inverting_converters_load_steps_down_too():
    bench = Analyser(example("lm25088-inverting"), model="averaged")
    found = bench.measure("load_step")
    drawn = np.abs(found.waveforms["iout"])
    assert drawn.min() == approx(drawn[0] - found.size, rel=0.1)


def test_which_way_steps_go():
    spec = example("lm25117").spec
    assert (load_change(spec, 9), load_change(spec, 1)) == (-4.5, 4.5)
    assert (line_change(spec, 12), line_change(spec, 36)) == (3, -9)
    assert line_change(example("lm25117", bench__line_step=-2).spec, 12) == -2
    with pytest.raises(InputError, match="below zero"):
        line_change(example("lm25117", bench__line_step=-20).spec, 12)


def test_a_short_trips_the_hiccup_and_the_long_pause_costs_little():
    analyser = at("lm25117", parts__css="15n")
    period, runs = analyser.settled.period, session.usage.runs
    found = analyser.measure("overload")
    assert faults(found) == {}
    assert found.current_limit == approx(13.4, rel=0.05)
    assert found.il_peak == approx(0.12 / 8e-3 + 12 * 100e-9 / 6.8e-6, rel=0.03)
    assert found.restart_delay == approx(256 * period, rel=0.02)
    assert found.off_time == approx(0.47e-6 * 1.25 / 10e-6, rel=0.02)
    assert found.recovery_time == approx(15e-9 * 0.8 / SS_CURRENT, rel=0.1)
    assert found.cycles < 0.1 * found.off_time / period
    assert session.usage.runs - runs < 60


def test_no_step_is_applied_to_a_converter_that_is_off():
    for analysis in ("load_step", "overload"):
        assert says(measured(analysis, "lm25117", vin=4), "the regime is off")
