"""The power stage, whichever its topology: its operating points, its loop and its losses."""

import math
from collections.abc import Iterator
from typing import Protocol

from netgen.controllers.lm5022 import boost, control, isolation, supply
from netgen.designing import flyback, sepic, single_ended
from netgen.designing.capacitors import Waveform
from netgen.designing.dividers import set_point
from netgen.designing.loop import Stage
from netgen.designing.record import Check, Design
from netgen.designing.single_ended import Cell, Point
from netgen.designing.worksheet import Worksheet
from netgen.spec.model import Spec

_HIGHEST_BOOSTING = 0.95  # of the output
_DRIVER_UP, _DRIVER_DOWN = 5.0, 2.5  # ohms, from the table's saturation voltages
_JUNCTION_POTENTIAL = 0.6
_OVERLAP_CHARGE = 1.5  # over the gate-drain charge; an estimate


class Topology(Protocol):
    def choose_magnetics(self, sheet: Worksheet) -> None: ...
    def cell(self, design: Design, vin: float, vout: float, fsw: float) -> Cell: ...
    def input_current(self, design: Design, point: Point) -> Waveform: ...
    def stage(self, design: Design, point: Point, *, sense: float, slope: float) -> Stage: ...
    def network_loss(self, design: Design, point: Point) -> float: ...
    def stresses(self, design: Design, point: Point) -> dict[str, float]: ...
    def checks(self, design: Design, point: Point, *, overload: float) -> Iterator[Check]: ...


_TOPOLOGIES: dict[str, Topology] = {"boost": boost, "sepic": sepic, "flyback": flyback}


def topology(spec: Spec) -> Topology:
    return _TOPOLOGIES[spec.topology]


def output(design: Design) -> float:
    """What the divider sets, or until there is one, what is asked for."""
    if "rfb2" not in design.parts:
        return design.spec.requirements.vout
    return set_point(design, isolation.reference(design) if design.spec.options.isolated else None)


def cell_at(design: Design, vin: float) -> Cell:
    """A boost is taken no higher than where it still switches."""
    vout = output(design)
    if design.spec.topology == "boost":
        vin = min(vin, max(_HIGHEST_BOOSTING * vout, design.spec.requirements.vin_min))
    return topology(design.spec).cell(design, vin, vout, control.frequency(design))


def full_load(design: Design, vin: float) -> Point:
    return cell_at(design, vin).at(design.spec.requirements.iout)


def small_signal(design: Design, point: Point) -> Stage:
    """Equation 42, with the gain from COMP to the comparator that equation 43 omits."""
    gain = design.chip["pwm_gain"]
    sense, slope = design.value("rs") / gain, control.slope(design) / gain
    if not point.continuous and control.is_blanked(design, point):
        # CS is still shorted when the pulse is cut, so COMP meets only the built-in ramp.
        sense = 0.0
        slope *= design.chip["slope_resistance"] / control.slope_resistance(design)
    return topology(design.spec).stage(design, point, sense=sense, slope=slope)


def stage_at(design: Design, vin: float, iout: float) -> Stage | None:
    point = cell_at(design, vin).at(iout)
    dropped_out = 1 - point.duty <= point.cell.fsw * design.chip["forced_off_time"]
    return None if dropped_out or point.cell.vin < vin else small_signal(design, point)


def switching_loss(design: Design, point: Point) -> float:
    """Equation 6, but with the voltage that is switched; then capacitance and recovery."""
    cell, switch, diode = point.cell, design.part("q_low"), design.part("diode")
    volts, plateau = point.on + point.off, switch.figures["vth"] + 1
    gate = switch.figures["rg"] / switch.count + design.value("rg_low")
    drive = max(supply.vcc(design, cell.vin) - plateau, 0.5)
    charge = _OVERLAP_CHARGE * switch.count * switch.figures["qgd"]
    seconds = point.valley * (_DRIVER_UP + gate) / drive
    seconds += point.peak * (_DRIVER_DOWN + gate) / plateau
    farads = switch.count * switch.figures["coss"] + 2 * design.value("csnub")
    # The junction's charge over its voltage, as it falls with the root of that.
    junction = 2 * diode.figures["cj"] * math.sqrt(_JUNCTION_POTENTIAL / (volts * cell.turns))
    farads += diode.count * junction * cell.turns**2
    start = volts if point.continuous else cell.vin
    recovered = diode.figures["qrr"] * point.valley / diode.figures["at"]
    return cell.fsw * (volts * (charge * seconds / 2 + recovered) + farads * start**2 / 2)


def efficiency(design: Design) -> float:
    """Equations 53 to 62, the resistances as given."""
    point = full_load(design, design.spec.requirements.vin_nom)
    vout, divider = point.cell.vout, design.value("rfb1") + design.value("rfb2")
    lost = single_ended.conduction_loss(point) + switching_loss(design, point)
    lost += topology(design.spec).network_loss(design, point)
    lost += supply.dissipation(design, point.cell.vin) + vout**2 / divider
    if design.spec.options.isolated:
        lost += vout * isolation.cathode_current(design, control.comp_level(design, point))
    return vout * point.iout / (vout * point.iout + lost)
