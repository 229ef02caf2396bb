"""The LM25122's SEPIC and synchronous flyback (SNVS954H figures 37 and 38).

Its sense resistor is in the input lead, so it sees a SEPIC's input inductor alone, and a
flyback's primary while the switch is on.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from types import ModuleType

from netgen.controllers.lm25122 import control, sensing
from netgen.designing import bias, capacitors, flyback, losses, rules, sepic, single_ended
from netgen.designing.dividers import set_point
from netgen.designing.loop import Stage
from netgen.designing.record import Check, Design
from netgen.designing.single_ended import Point
from netgen.designing.verdicts import at_least
from netgen.designing.worksheet import Worksheet
from netgen.units import format_quantity

_STIFFNESS = 3


def _stiff_input(design: Design) -> float:
    """The least cin. Any movement of a SEPIC's input charges its coupling capacitors through the
    sense resistor, and so disturbs the loop: most of all through coupled windings."""
    tied = design.value("ccouple") + design.value("cdamp")
    return _STIFFNESS * tied if design.spec.options.coupled else tied


class Indirect(ABC):
    """A stage that stores all of its energy before it passes it on."""

    network: ModuleType

    @abstractmethod
    def sensed(self, design: Design, point: Point) -> tuple[float, float]:
        """The sensed current's peak, and its share of the switch current's slopes."""

    @abstractmethod
    def closed(self, design: Design, point: Point) -> Stage: ...

    @abstractmethod
    def choose_rectifier(self, sheet: Worksheet, point: Point, volts: float) -> None: ...

    @abstractmethod
    def switching_loss(self, design: Design, point: Point) -> float: ...

    def point(self, design: Design, vin: float, iout: float | None = None) -> Point:
        needs = design.spec.requirements
        vout = set_point(design) if "rfb2" in design.parts else needs.vout
        cell: single_ended.Cell = self.network.cell(design, vin, vout, control.frequency(design))
        return cell.at(needs.iout if iout is None else iout)

    def _points(self, design: Design) -> tuple[Point, Point, Point]:
        needs = design.spec.requirements
        low, nominal, high = needs.vin_min, needs.vin_nom, needs.vin_max
        return self.point(design, low), self.point(design, nominal), self.point(design, high)

    def choose_power_stage(self, sheet: Worksheet) -> tuple[float, float]:
        needs = sheet.needs
        self.network.choose_magnetics(sheet)
        low, _, high = self._points(sheet.draft())
        volts = high.cell.vin + 2 * high.off if "transformer" in sheet.parts else None
        sheet.mosfet("q_low", volts=volts or high.on + high.off, amps=low.mean, duty=low.duty)
        self.choose_rectifier(sheet, low, needs.vout + high.cell.turns * needs.vin_max)
        draft = sheet.draft()
        low, nominal, high = self._points(draft)
        peak, share = self.sensed(draft, low)
        sense = sensing.choose_sensing(sheet, peak=max(peak, self.sensed(draft, high)[0]))
        sensing.choose_slope(sheet, rising=share * low.rising, falling=share * low.falling)
        off = 1 - nominal.duty
        # The crossover goes with the off-time, and the zero is lowest at vin_min.
        most = low.rhp_zero / 4 * off / (1 - low.duty)
        crossover = sheet.crossover(min(sheet.fsw / 10, most))
        fed = [low.rectifier_current, high.rectifier_current]
        capacitors.choose_output(
            sheet,
            fed,
            crossover=crossover * (1 - low.duty) / off,
            deviation=capacitors.SLOW_STEP_DEVIATION,
        )
        capacitors.choose_bank_for_ripple(
            sheet,
            "cin",
            _stiff_input(draft),
            volts=needs.vin_max,
            limit=needs.vin_ripple or capacitors.INPUT_RIPPLE / 2 * needs.vin_min,
            currents=[self.network.input_current(draft, point) for point in (low, high)],
            frequency=sheet.fsw,
        )
        sensing.choose_bias(sheet, boot_volts=None)
        return crossover, off / (nominal.cell.turns * sense * share)

    def stage_at(self, design: Design, vin: float, iout: float) -> Stage | None:
        point = self.point(design, vin, iout)
        return self.closed(design, point) if control.has_off_time(design, point.duty) else None

    def load_limit(self, design: Design, vin: float, threshold: float) -> float:
        return control.load_at_limit(
            design, threshold, lambda iout: self.sensed(design, self.point(design, vin, iout))[0]
        )

    def efficiency(self, design: Design) -> float:
        point = self._points(design)[1]
        cell, network = point.cell, float(self.network.network_loss(design, point))
        lost = single_ended.conduction_loss(point) + network + self.switching_loss(design, point)
        lost += cell.vin * bias.bias_figures(design, cell.fsw)["vcc_load"]
        return cell.vout * point.iout / (cell.vout * point.iout + lost)

    def predict(self, design: Design) -> dict[str, float]:
        low, nominal, high = points = self._points(design)
        fsw, share = low.cell.fsw, self.sensed(design, low)[1]
        added = control.slope(design) / (control.sense(design) * share)
        drawn = [self.network.input_current(design, point) for point in points]
        return {
            "duty": nominal.duty,
            "highest_duty": low.duty,
            "shortest_on_time": high.on_time,
            "il_peak": max(self.sensed(design, point)[0] for point in points),
            "k_factor": (low.rising + added) / (low.rising + low.falling),
            "rhp_zero": nominal.rhp_zero,
            "cout_current": capacitors.ripple_current(low.rectifier_current),
            "vout_ripple": max(
                capacitors.output_ripple(design, point.rectifier_current, fsw) for point in points
            ),
            "vin_ripple": max(capacitors.bank_ripple(design, "cin", i, fsw) for i in drawn),
        }

    def check(self, design: Design) -> Iterator[Check]:
        needs, limit = design.spec.requirements, design.chip["current_limit"]
        low, _, high = self._points(design)
        overload = max(
            self.point(design, vin, self.load_limit(design, vin, limit)).peak
            for vin in (needs.vin_min, needs.vin_max)
        )
        yield from self.network.checks(design, low, overload=overload)
        banks = {"cin": needs.vin_max, "cout": low.cell.vout, "cfilter": low.cell.vout}
        yield from rules.voltage_ratings(design, self.network.stresses(design, high) | banks)


class Sepic(Indirect):
    network = sepic

    def sensed(self, design: Design, point: Point) -> tuple[float, float]:
        _, peak, rising = sepic.input_ripple(design, point)
        return peak, rising / point.rising

    def closed(self, design: Design, point: Point) -> Stage:
        sense, slope = control.sense(design), control.slope(design)
        return sepic.stage(design, point, sense=sense, slope=slope, input_only=True)

    def choose_rectifier(self, sheet: Worksheet, point: Point, volts: float) -> None:
        if sheet.omitted("diode"):
            raise sheet.refuse("parts.diode", "a SEPIC needs its rectifier. Leave the key out")
        sheet.diode("diode", volts=volts, amps=point.mean)

    def switching_loss(self, design: Design, point: Point) -> float:
        volts, fsw = point.on + point.off, point.cell.fsw
        return losses.switch_loss(design, "q_low", volts=volts, amps=point.mean, fsw=fsw)

    def check(self, design: Design) -> Iterator[Check]:
        yield from super().check(design)
        if design.spec.options.coupled:
            yield at_least(
                "stiff_input",
                "cin",
                design.value("cin"),
                _stiff_input(design),
                "F",
                of=f"{_STIFFNESS} times ccouple and cdamp",
                remedy="The source's impedance will change the loop gain, which the estimate "
                "leaves out. Raise cin, or use separate inductors",
                level="warning",
            )
        vin = design.spec.requirements.vin_max
        amps = format_quantity(self.load_limit(design, vin, design.chip["current_limit"]), "A", 3)
        yield Check(
            "input_limit",
            "ok",
            f"rs limits the input current only: at vin_max the load may reach {amps}, "
            "and more once the output falls.",
        )


class Flyback(Indirect):
    network = flyback

    def sensed(self, design: Design, point: Point) -> tuple[float, float]:
        return point.peak, 1.0

    def closed(self, design: Design, point: Point) -> Stage:
        sense, slope = control.sense(design), control.slope(design)
        return flyback.stage(design, point, sense=sense, slope=slope)

    def choose_rectifier(self, sheet: Worksheet, point: Point, volts: float) -> None:
        amps, duty = point.mean / point.cell.turns, 1 - point.duty
        sheet.mosfet("q_high", volts=volts, amps=amps, duty=duty, hard_switched=False)

    def switching_loss(self, design: Design, point: Point) -> float:
        volts, fsw, turns = point.on + point.off, point.cell.fsw, point.cell.turns
        primary = losses.switch_loss(design, "q_low", volts=volts, amps=point.mean, fsw=fsw)
        return primary + losses.rectifier_loss(
            design, "q_high", volts=volts * turns, amps=point.mean / turns, fsw=fsw
        )

    def check(self, design: Design) -> Iterator[Check]:
        yield from super().check(design)
        if design.spec.options.light_load != "forced_pwm":
            yield Check(
                "synchronous",
                "warning",
                "rs sees no current while the secondary conducts, so diode emulation leaves it "
                'to the body diode of q_high. Set options.light_load to "forced_pwm".',
            )
