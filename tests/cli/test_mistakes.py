"""Ordinary mistakes, which must neither crash nor pass."""

import numpy as np
import pytest

import netgen

AVERAGED = ("--model", "averaged")


@pytest.fixture(scope="module")
def buck(examples):
    return examples / "lm25117.toml"


def errors(outcome):
    return [check["id"] for check in outcome.json["checks"] if check["level"] == "error"]


@pytest.mark.parametrize("step", ["load_step=20", "line_step=-9"])
def test_a_step_that_stops_the_converter_is_an_error_without_figures(cli, buck, step):
    name = step.partition("=")[0]
    done = cli("run", buck, *AVERAGED, "--analysis", name, "--set", f"bench.{step}", "--json")
    assert (done.status, errors(done)) == (1, ["step_measured"])
    assert done.json[name]["undershoot"] is None


def test_a_line_step_is_held_to_the_ratings(cli, buck):
    done = cli("run", buck, *AVERAGED, "--analysis", "line_step", "--set", "bench.line_step=40")
    assert done.status == 1
    assert "After the step" in done.out
    assert "The line step is 40 V" in done.out


@pytest.mark.parametrize("point", [{"vin": 2}, {"iout": 50}])
@pytest.mark.parametrize("analysis", ["loop", "load_step"])
def test_a_dead_converter_fails_whichever_analysis_is_run(buck, analysis, point):
    result = netgen.run(buck, [analysis], model="averaged", **point)
    assert [check.id for check in result.checks if check.level == "error"] == ["regime"]


def test_a_uvlo_that_never_stops_is_refused_or_flagged(buck, examples):
    plain = examples / "lm25117-requirements.toml"
    with pytest.raises(netgen.InputError, match="uvlo_hysteresis: 20 V must be below"):
        netgen.load_spec(plain, {"requirements.uvlo_hysteresis": 20, "requirements.uvlo_on": None})
    # 20 uA through 1 Mohm is 20 V of hysteresis.
    board = netgen.design(netgen.load_spec(plain, {"parts.ruv2": "1M"}))
    assert "uvlo_hysteresis" in [check.id for check in board.checks if check.level == "warning"]


def test_a_prebias_is_bounded_by_the_output_and_by_a_bucks_input(buck):
    with pytest.raises(netgen.InputError, match=r"prebias: it must not be above 1\.5 times"):
        netgen.load_spec(buck, {"bench.prebias": 50})
    charged = netgen.load_spec(buck, {"bench.prebias": 4.5})
    result = netgen.run(charged, ["startup"], vin=2, model="averaged")
    assert result.startup.waveforms["vout"].max() < 2 + 1


def test_python_takes_numbers_as_the_flags_do(buck):
    spec = netgen.load_spec(buck, {"requirements.iout": np.int64(5)})
    result = netgen.run(spec, ["steady"], vin="24 V", iout=np.int64(2), model="averaged")
    assert (spec.requirements.iout, result.vin, result.iout) == (5, 24, 2)
    for call in (netgen.run, netgen.export, netgen.sweep, netgen.compare):
        with pytest.raises(netgen.InputError, match='vin "24 A": it must be in V'):
            call(buck, vin="24 A")


def test_a_nested_override_leaves_the_rest_of_its_table(buck):
    board = netgen.design(netgen.load_spec(buck, {"parts": {"l": "10u"}}))
    assert (board.value("l"), board.part("rt").pinned) == (10e-6, True)


@pytest.mark.parametrize(
    ("change", "message"),
    [("requirements.ambient=300K", "'K' is no such"), ("parts.css=473", 'mean "47 nF"')],
)
def test_a_hint_reads_a_value_as_its_writer_did(buck, change, message):
    with pytest.raises(netgen.InputError, match=message):
        netgen.load_spec(buck, change)


def test_verify_takes_one_row_as_text_and_refuses_none():
    assert [row.key for row in netgen.verify("LM25117", rows="vref").rows] == ["vref"]
    for rows, message in (([], "names none"), (["vreff"], "Did you mean vref")):
        with pytest.raises(netgen.InputError, match=message):
            netgen.verify("LM25117", rows=rows)


def test_report_points_from_a_file_to_its_folder(cli, buck):
    done = cli("report", buck)
    assert done.status == 2
    assert f"Name its folder, {buck.parent}" in done.err
