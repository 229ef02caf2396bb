import pytest

import netgen

FUNCTIONS = ("load_spec", "design", "run", "sweep", "compare", "export", "verify")


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_command_has_a_documented_function(name):
    assert name in netgen.__all__
    assert getattr(netgen, name).__name__ == name
    assert getattr(netgen, name).__doc__


def test_every_public_name_resolves_and_no_other():
    assert all(callable(getattr(netgen, name)) for name in netgen.__all__)
    assert not hasattr(netgen, "simulate")


def test_design_takes_a_file_as_the_others_do(examples):
    assert netgen.design(examples / "lm25117.toml").value("rt") == 22.1e3


def test_what_is_no_spec_is_named(examples):
    with pytest.raises(TypeError, match="load_spec returns, not Design"):
        netgen.run(netgen.design(examples / "lm25117.toml"))


def test_a_designator_or_a_slip_is_not_taken_for_a_part_that_is_not_fitted(examples):
    board = netgen.design(examples / "lm25117-requirements.toml")
    assert board.value("cff") == 0
    for mistake in ("RT", "rcmop"):
        with pytest.raises(KeyError, match=f"{mistake} is no role"):
            board.value(mistake)
    with pytest.raises(KeyError, match="cff is not fitted"):
        board.part("cff")
