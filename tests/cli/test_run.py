import json
import re
import shutil
from dataclasses import replace

import numpy as np
import pytest

import netgen
from netgen.analyses.analyse import Analyser
from netgen.engine import simulate
from netgen.store.runs import load_run, run_to_data
from netgen.studies.limits import judge_limits

QUICK = ("--analysis", "steady")
STEADY = "vin iout vout fsw duty vout_ripple vin_ripple il_mean il_ripple il_peak p_in p_out"
STEADY += " efficiency losses regime cycles seconds"


@pytest.fixture(scope="module")
def buck(examples):
    return examples / "lm25117.toml"


@pytest.fixture(scope="module")
def stored(buck, tmp_path_factory):
    limits = {"requirements.phase_margin": 45, "requirements.vout_tolerance": "2 %"}
    spec = netgen.load_spec(buck, limits)
    return netgen.run(spec, ["steady", "loop"], out=tmp_path_factory.mktemp("stored"))


@pytest.fixture
def copy(stored, tmp_path):
    return shutil.copytree(stored.folder, tmp_path / "copy")


@pytest.mark.sample
def test_run_prints_what_it_stores(cli, buck, tmp_path):
    outcome = cli("run", buck, *QUICK, "--vin", "24V", "--iout", "4500m", "--json")
    assert outcome.status == 0
    assert "steady" in outcome.err
    (folder,) = (tmp_path / "runs").iterdir()
    assert outcome.json == json.loads((folder / "result.json").read_text())
    names = {path.name for path in folder.iterdir()}
    assert {"spec.toml", "steady.cir", "steady.npz", "report.html"} < names
    steady = outcome.json["steady"]
    assert set(STEADY.split()) <= set(steady)
    assert steady["vin"] == pytest.approx(24, rel=0.01)
    assert steady["vout"] == pytest.approx(0.8 * (1 + 3.24 / 1.05), rel=0.002)
    assert steady["il_mean"] == pytest.approx(4.5, rel=0.02)
    assert outcome.json["parts"] == cli("design", buck, "--json").json["parts"]


def test_a_missed_limit_is_status_1_with_the_results_written(cli, buck, tmp_path):
    limits = ["--set", "requirements.efficiency=99.5%", "--set", "requirements.phase_margin=45"]
    outcome = cli("run", buck, *QUICK, *limits, "--out", "out")
    assert outcome.status == 1
    assert re.search(r"Efficiency +9\d(\.\d)? % +MISSED: ≥ 99.5 %", outcome.out)
    assert re.search(r"Output ripple +[\d.]+ mV", outcome.out)
    assert "Not judged: Phase margin" in outcome.out
    result = json.loads((tmp_path / "out" / "result.json").read_text())
    assert [limit["status"] for limit in result["limits"]] == ["missed", "not_run"]


@pytest.mark.parametrize(
    ("name", "limit", "figure", "value", "status"),
    [
        ("vout_ripple", 0.02, "vout_ripple", 0.019, "met"),
        ("vout_ripple", 0.02, "vout_ripple", 0.021, "missed"),
        ("vin_ripple", 0.5, "vin_ripple", 0.6, "missed"),
        ("vout_tolerance", 0.01, "vout", 3.26, "missed"),
        ("vout_tolerance", 0.01, "vout", 3.33, "met"),
        ("efficiency", 0.9, "efficiency", 0.91, "met"),
        ("efficiency", 0.9, "efficiency", None, "not_measured"),
    ],
)
def test_limits(stored, name, limit, figure, value, status):
    needs = replace(stored.design.spec.requirements, **{name: limit})
    limits = judge_limits(needs, {"steady": replace(stored.steady, **{figure: value})})
    assert {found.name: found.status for found in limits}[name] == status
    assert replace(stored, limits=tuple(x for x in limits if x.name == name)).passed == (
        status == "met"
    )


def test_a_stored_run_comes_back_whole(stored):
    loaded = load_run(stored.folder)
    assert run_to_data(loaded) == run_to_data(stored)
    assert loaded.design == stored.design
    assert np.array_equal(loaded.steady.waveforms["vout"], stored.steady.waveforms["vout"])
    assert np.array_equal(loaded.loop.gain, stored.loop.gain)
    for run in (stored, loaded):
        with pytest.raises(ValueError, match="read-only"):
            run.loop.gain[0] = 0


def test_the_stored_netlist_runs_by_itself(stored):
    waves = simulate((stored.folder / "steady.cir").read_text())
    assert waves["vout"][-1] == pytest.approx(stored.steady.vout, rel=0.01)


def test_report_rebuilds_the_same_page_without_the_simulator(cli, stored, copy, monkeypatch):
    netgen.engine.shut_down()
    monkeypatch.setenv("NETGEN_NGSPICE_LIBRARY", "nowhere")
    (copy / "report.html").unlink()
    assert cli("report", copy).status == 0
    assert (copy / "report.html").read_bytes() == (stored.folder / "report.html").read_bytes()


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("result.json", b'"format": 1', b'"format": 2', "has format 2"),
        ("result.json", b'"parts"', b'"gone"', "damaged"),
        ("result.json", b"{", b"", "damaged"),
        ("steady.npz", b"PK", b"", "damaged"),
        ("spec.toml", b"iout = 9", b"iout = 8", "changed after the run"),
    ],
)
def test_report_names_what_is_wrong_with_a_folder(cli, copy, name, old, new, message):
    (copy / name).write_bytes((copy / name).read_bytes().replace(old, new))
    outcome = cli("report", copy)
    assert (outcome.status, name in outcome.err, message in outcome.err) == (2, True, True)


def test_a_stored_spec_can_be_edited_and_run_in_place(cli, copy):
    edited = "# my note\n" + (copy / "spec.toml").read_text().replace("iout = 9", "iout = 8")
    (copy / "spec.toml").write_text(edited)
    assert cli("run", copy / "spec.toml", *QUICK, "--out", copy).status == 0
    assert (copy / "spec.toml").read_text() == edited
    assert load_run(copy).iout == 8
    assert not (copy / "loop.cir").exists()


def test_a_folder_with_the_users_files_is_refused_before_simulating(cli, buck, tmp_path):
    (tmp_path / "report.html").write_text("mine")
    outcome = cli("run", buck, "--out", ".")
    assert (outcome.status, "steady ..." in outcome.err) == (2, False)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--analysis", "stedy"], "Did you mean steady?"),
        (["--vin", "12 A"], "in V, not in A"),
        (["--vin", "0"], "above zero"),
        (["--iout", "-1"], "negative"),
        (["--method", "quick"], "fast, direct"),
        (["--model", "ideal"], "switching, averaged"),
    ],
)
def test_a_bad_flag_leaves_no_folder(cli, buck, tmp_path, flags, message):
    outcome = cli("run", buck, *flags)
    assert (outcome.status, message in outcome.err) == (2, True)
    assert not list(tmp_path.glob("runs/*"))


def test_a_missing_simulator_is_status_3_and_spares_the_earlier_run(cli, buck, copy, monkeypatch):
    monkeypatch.setenv("NETGEN_NGSPICE_LIBRARY", "nowhere")
    before = (copy / "result.json").read_bytes()
    outcome = cli("run", buck, "--out", copy)
    assert outcome.status == 3
    assert str(copy / "failed") in outcome.err
    assert ".tran" in (copy / "failed" / "netlist.cir").read_text()
    assert "not found" in (copy / "failed" / "ngspice.log").read_text()
    assert (copy / "result.json").read_bytes() == before


def test_a_time_out_keeps_the_evidence_and_what_was_measured(cli, buck, tmp_path, monkeypatch):
    measure = Analyser.measure

    def endless_loop(self, name):
        if name == "loop":
            simulate("endless\nV1 a 0 SIN(0 1 1meg)\nR1 a 0 1\n.tran 1n 10\n.end\n", timeout=0.1)
        return measure(self, name)

    monkeypatch.setattr(Analyser, "measure", endless_loop)
    outcome = cli("run", buck, "--analysis", "steady,loop", "--out", "out", "--json")
    assert (outcome.status, outcome.json["error"]["status"]) == (3, 3)
    assert "loop: ngspice did not finish" in outcome.err
    assert (tmp_path / "out" / "failed" / "netlist.cir").read_text().startswith("endless")
    partial = load_run(tmp_path / "out")
    assert (list(partial.measured), partial.passed) == (["steady"], False)


def test_the_users_own_mosfet_sets_the_loss(buck, tmp_path):
    def loss(package_ohms):
        (tmp_path / "q.lib").write_text(
            f".SUBCKT Q40 gate drain source\n.PARAM rpack {package_ohms}\n"
            "LD drain lead 1n\nRD lead d RT {rpack}\nRG gate g 1\n"
            "M1 d g source source CH W=1 L=1u\n"
            "CGS g source 2n\nCGD g d 100p\nDB source d BODY\n.MODEL RT RES(TC1=4m)\n"
            ".MODEL CH NMOS(LEVEL=1 VTO=2 KP=100u IS=0)\n"
            ".MODEL BODY D(IS=1p RS=5m CJO=500p)\n.ENDS",
            encoding="utf-16",
        )
        model = {"library": str(tmp_path / "q.lib"), "model": "Q40"}
        steady = netgen.run(netgen.load_spec(buck, {"parts.q_low": model}), ["steady"]).steady
        assert steady.method == "shooting"
        return steady.losses["q_low"], (1 - steady.duty) * steady.il_mean**2

    (low, _), (high, mean_square) = loss("2m"), loss("12m")
    assert high - low == pytest.approx(mean_square * 0.01, rel=0.08)


@pytest.mark.parametrize(("vin", "status"), [(40, 0), (48, 1)])  # the chip's limit is 42 V
def test_an_input_that_would_destroy_the_controller_fails_the_run(cli, examples, vin, status):
    spec = examples / "lm25117-requirements.toml"
    outcome = cli("run", spec, "--model", "averaged", "--analysis", "loop", "--vin", vin)
    assert outcome.status == status
    assert ("48 V, above the LM25117's maximum, 42 V" in outcome.out) == bool(status)


def test_ctrl_c_keeps_the_analyses_that_had_finished(examples, tmp_path):
    def stop_in_the_loop(name, fraction):
        if name == "loop":
            raise KeyboardInterrupt

    spec, names = examples / "lm25117.toml", ["steady", "loop"]
    with pytest.raises(KeyboardInterrupt):
        netgen.run(spec, names, model="averaged", out=tmp_path, progress=stop_in_the_loop)
    stored = load_run(tmp_path)
    assert list(stored.measured) == ["steady"]
    assert not stored.passed
    assert stored.failure.message == "The run was stopped before loop."
