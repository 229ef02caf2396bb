"""Operating points that the tests share, so that each is simulated once."""

from functools import cache
from pathlib import Path

from netgen.analyses.analyse import Analyser
from netgen.designing.design import design
from netgen.spec.load import load_spec, with_changes

EXAMPLES = Path(__file__).parents[2] / "examples"


@cache
def example(name, **changes):
    """An example's design. `parts__l="1u"` stands for the key parts.l."""
    dotted = {key.replace("__", "."): value for key, value in changes.items()}
    return design(with_changes(load_spec(EXAMPLES / f"{name}.toml"), dotted))


@cache
def at(name, vin=None, iout=None, method="fast", **changes):
    return Analyser(example(name, **changes), vin=vin, iout=iout, method=method)


@cache
def measured(analysis, name, **conditions):
    return at(name, **conditions).measure(analysis)


def steady(name, **conditions):
    return measured("steady", name, **conditions)


def faults(result):
    return {check.id: check.level for check in result.checks if check.level != "ok"}


def says(result, words):
    return any(words in check.message for check in result.checks)


def analyse(made, names, **point):
    analyser = Analyser(made, **point)
    return {name: analyser.measure(name) for name in names}
