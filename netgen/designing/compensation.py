"""The type 2 network: a datasheet's quick start, moved only as far as the whole loop requires."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from netgen.designing.capacitors import bulk_esr
from netgen.designing.loop import UNBROKEN, Corners, Network, StageAt, compensator
from netgen.designing.ring import Ringing
from netgen.designing.worksheet import Worksheet

LEAST_PHASE_MARGIN = 45.0
LEAST_GAIN_MARGIN = 6.0
CALM_MARGIN = 10.0  # degrees; far under the limit, since the ring is seldom at its worst
_PHASE_RESERVE = 7.0  # aimed for above the limit, for what the small-signal estimate omits
_RING_RESERVE = 2.0  # less, since the ring is taken at its worst
_GAIN_RESERVE = 2.0
_CLOSE_ENOUGH = 0.04  # in crossover: the quick start's rcomp stands
_BACK_OFF = 0.8
_MOST_STEPS = 14
_FREE_STEPS = 4  # down to half the crossover, which comes before a snubber
_SMALLEST_CHF = 10e-12
_HIGHEST_ZERO = 1 / 4  # of the crossover
_SNUBBERS = (1, 2, 4)  # times the switch node's own capacitance
_SNUBBER_LOSS = 0.01  # of the output power, at most
# Factors on the quick start's zero and pole, in the order of preference.
_MOVES = [(zero, pole) for zero in (1, 0.5, 0.25, 0.1) for pole in (1, 2, 0.5, 5, 0.25)]
_ROLES = ("rcomp", "ccomp", "chf")


def choose_compensation(
    sheet: Worksheet,
    stage_at: StageAt,
    *,
    crossover: float,
    rcomp_for: Callable[[float], float],
    zero: float,
    pole: float | None = None,
    highest_pole: float = 0.5,
) -> None:
    """Fit rcomp, ccomp and chf, last of all parts.

    The quick start is `rcomp_for(crossover)`, a zero at `zero` hertz, and a pole at `pole` or else
    on the ESR zero, but at most at the share `highest_pole` of fsw. The crossover holds at nominal
    input and full load. Unless the spec asks for it, it is lowered until every corner has its
    margins. A snubber may be fitted too, where the switch node's ring takes them.
    """
    esr_time = bulk_esr(sheet.draft().bank("cout")) * sheet.value("cout")
    time = 1 / (2 * math.pi * pole) if pole else esr_time
    rcomp = sheet.choose("rcomp", rcomp_for(crossover))
    ccomp = sheet.choose("ccomp", 1 / (2 * math.pi * zero * rcomp))
    _choose_chf(sheet, rcomp, ccomp, time)
    corners = Corners(sheet.draft(), stage_at, sheet.fsw)
    if not corners.plants or all(sheet.pinned(role) or sheet.omitted(role) for role in _ROLES):
        return
    pole = 1 / (2 * math.pi * max(time, 1 / (2 * math.pi * highest_pole * sheet.fsw)))
    search = _Search(sheet, rcomp_for, zero, pole)
    steps = 1 if sheet.needs.crossover or sheet.pinned("rcomp") else _MOST_STEPS
    targets = [crossover * _BACK_OFF**step for step in range(steps)]
    while targets and not search.holds_without_ring:
        search.try_at(corners, usual := targets.pop(0))
    if search.score < 0 and search.holds_without_ring:
        _against_the_ring(search, corners, stage_at, [usual, *targets])
        sheet.ring_allows = search.target / usual
    sheet.parts = search.best
    _into_range(sheet)


class _Search:
    """Keeps the best parts so far. Their `score` is what the worst corner has to spare."""

    def __init__(
        self, sheet: Worksheet, rcomp_for: Callable[[float], float], zero: float, pole: float
    ) -> None:
        self.sheet, self.rcomp_for, self.zero, self.pole = sheet, rcomp_for, zero, pole
        self.score, self.best = -math.inf, dict(sheet.parts)
        self.target, self.holds_without_ring = 0.0, False

    def try_each(self, corners: Corners, targets: list[float]) -> None:
        for target in targets:
            if self.score < 0:
                self.try_at(corners, target)

    def try_at(self, corners: Corners, target: float) -> None:
        for lower, higher in _MOVES:
            zero, pole = lower * min(self.zero, _HIGHEST_ZERO * target), higher * self.pole
            network = _fit(self.sheet, corners, target, self.rcomp_for(target), zero, pole)
            score = self._score(corners, network, target)
            if score > self.score:
                self.score, self.best, self.target = score, dict(self.sheet.parts), target
            if score >= 0:
                return

    def _score(self, corners: Corners, network: Network, target: float) -> float:
        """In degrees. It stops early where the network cannot be the best."""
        limit, score = self.sheet.needs.phase_margin or LEAST_PHASE_MARGIN, math.inf
        for index, (at, found) in enumerate(corners.margins(network)):
            if at.crest:
                self.holds_without_ring |= score >= 0
                least = CALM_MARGIN if at.crest == UNBROKEN else limit
                score = min(score, found.phase_margin - least - _RING_RESERVE)
            else:
                gain = found.gain_margin - LEAST_GAIN_MARGIN - _GAIN_RESERVE
                score = min(score, found.phase_margin - limit - _PHASE_RESERVE, 5 * gain)
            if index == 0 and not self.sheet.pinned("rcomp"):
                score = min(score, 200 * (2 * _CLOSE_ENOUGH - abs(found.crossover / target - 1)))
            if score <= self.score:
                break
        self.holds_without_ring |= score >= 0
        return score


def _against_the_ring(
    search: _Search, corners: Corners, stage_at: StageAt, targets: list[float]
) -> None:
    """Give up a little of the crossover, then a little efficiency, then more of the crossover."""
    sheet, bare = search.sheet, dict(search.sheet.parts)
    search.try_each(corners, targets[1:_FREE_STEPS])
    for _ in _snubbers(sheet, corners):
        if search.score < 0:
            search.try_each(Corners(sheet.draft(), stage_at, sheet.fsw), targets[:_FREE_STEPS])
    sheet.parts = dict(search.best if "csnub" in search.best else bare)
    search.try_each(Corners(sheet.draft(), stage_at, sheet.fsw), targets[_FREE_STEPS::2])


def _snubbers(sheet: Worksheet, corners: Corners) -> Iterator[None]:
    """Fits each in turn that costs little, unless the spec has settled the matter."""
    if {"csnub", "rsnub"} & sheet.spec.parts.keys() or sheet.pinned("rcomp"):
        return
    tanks = [stage.tank for stage in corners.stages.values() if isinstance(stage, Ringing)]
    tank = max(tanks, key=lambda tank: tank.volts)
    watts = _SNUBBER_LOSS * abs(sheet.needs.vout) * sheet.needs.iout / sheet.options.phases
    for times in _SNUBBERS:
        if sheet.choose("csnub", times * tank.farads) * tank.volts**2 * sheet.fsw > watts:
            return
        # Near the resistance at which a series RC damps a parallel tank best.
        sheet.choose("rsnub", tank.impedance * math.sqrt(1 + times / 2) / times)
        yield


def _into_range(sheet: Worksheet) -> None:
    """Scale the network by a decade if rcomp has come out too low. The loop stays as it is."""
    roles = [role for role in (*_ROLES, "rfb2", "rfb1", "cff") if role in sheet.parts]
    advised = sheet.chip.constants.get("rcomp_range")
    if not advised or sheet.value("rcomp") >= (advised.min or 0) or any(map(sheet.given, roles)):
        return
    for role in roles:
        factor = 10 if sheet.part(role).kind == "resistor" else 0.1
        sheet.choose(role, factor * sheet.value(role))


def _choose_chf(sheet: Worksheet, rcomp: float, ccomp: float, time: float) -> float:
    """A pole of this time constant, which cannot lie below the zero."""
    computed = time * ccomp / max(rcomp * ccomp - time, time)
    return sheet.choose("chf", computed, aim=max(computed, _SMALLEST_CHF))


def _fit(
    sheet: Worksheet, corners: Corners, crossover: float, quick: float, zero: float, pole: float
) -> Network:
    """The network in preferred values with this zero and pole, and unity gain at `crossover`."""
    s = 2j * math.pi * crossover
    stage = abs(next(iter(corners.plants.values()))(s))

    def around(computed: float) -> Network:
        rcomp = sheet.choose("rcomp", computed)
        ccomp = sheet.choose("ccomp", 1 / (2 * math.pi * zero * rcomp))
        chf = _choose_chf(sheet, rcomp, ccomp, 1 / (2 * math.pi * pole))
        return Network(rcomp=rcomp, ccomp=ccomp, chf=chf)

    def gain(network: Network) -> float:
        return stage * abs(compensator(corners.design, network)(s))

    network = around(quick)
    if sheet.pinned("rcomp") or abs(gain(network) - 1) < _CLOSE_ENOUGH:
        return network
    # Rounding the capacitors moves the gain, so the last steps hold them still.
    for step in range(8):
        rcomp = min(max(network.rcomp / gain(network), quick / 30), quick * 100)
        network = around(rcomp) if step < 4 else replace(network, rcomp=rcomp)
    return replace(network, rcomp=sheet.choose("rcomp", network.rcomp))
