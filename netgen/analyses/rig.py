"""One design at one operating point, wired to the simulator."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from netgen.designing.record import Design
from netgen.engine import simulate
from netgen.engine.outcome import CutShortError
from netgen.engine.waveforms import Waveforms
from netgen.netlist.bench import AcSweep, Bench, Transient
from netgen.netlist.build import build_circuit
from netgen.netlist.circuit import Circuit, State
from netgen.netlist.deck import write_deck
from netgen.netlist.probes import Probe
from netgen.netlist.templating import dialect_macros

Saved = Iterable[Probe | str] | None

# No analysis simulates more switching cycles than this; pauses do not count.
CYCLE_LIMIT = 100_000


class Rig:
    """Runs decks, and counts the switching cycles that they take."""

    def __init__(self, design: Design, bench: Bench, *, careful: bool = False) -> None:
        self.design = design
        self.bench = bench
        self.careful = careful
        self.circuit = build_circuit(design, bench)
        self.cycles = 0
        self.progress: Callable[[float], None] = lambda fraction: None
        self._latest = (bench, self.circuit)

    @property
    def target(self) -> float:
        """The output that the feedback divider asks for."""
        return self.design.predicted["vout"]

    @property
    def response_time(self) -> float:
        """Roughly one period of the loop's crossover: the scale for waiting on it."""
        crossover = self.design.predicted.get("crossover")
        period = self.circuit.period
        return min(max(1 / crossover, 10 * period), 500 * period) if crossover else 50 * period

    def circuit_on(self, bench: Bench | None) -> Circuit:
        if bench is None or bench == self.bench:
            return self.circuit
        if bench != self._latest[0]:
            self._latest = (bench, build_circuit(self.design, bench))
        return self._latest[1]

    def deck(
        self,
        analysis: Transient | AcSweep,
        start: State | None,
        save: Saved = None,
        bench: Bench | None = None,
    ) -> str:
        return write_deck(self.circuit_on(bench), analysis, start, save)

    def run(
        self,
        analysis: Transient | AcSweep,
        start: State | None,
        save: Saved = None,
        bench: Bench | None = None,
        until: tuple[str, float] | None = None,
    ) -> Waveforms:
        """`save` None keeps every vector. `bench` takes the place of the rig's own."""
        timeout = self.design.spec.bench.timeout
        try:
            return simulate(self.deck(analysis, start, save, bench), timeout, until=until)
        except CutShortError:
            if not isinstance(analysis, Transient):
                raise
        # Whether ngspice gives up at an edge is largely chance, which other steps change.
        step = 0.37 * (analysis.max_step or self.circuit.max_step)
        again = replace(analysis, max_step=step, careful=not analysis.careful, exact=False)
        averaged = self.bench.model == "averaged"
        pivots = dialect_macros(self.circuit.dialect).SAFER_PIVOTS if averaged else ""
        deck = write_deck(self.circuit_on(bench), again, start, save, extra=pivots)
        return simulate(deck, timeout, until=until)

    def transient(
        self,
        stop: float,
        *,
        injection: str = "",
        max_step: float | None = None,
        precise: bool = False,
        exact: bool = False,
    ) -> Transient:
        """`precise` places the edges more exactly, for runs whose small differences count.

        `exact` follows the ring of discontinuous conduction, whose phase sets the turn-on loss.
        """
        if self.careful and max_step is None:
            max_step = self.circuit.max_step / 2
        careful = self.careful or precise
        return Transient(
            stop=stop, injection=injection, max_step=max_step, careful=careful, exact=exact
        )

    def record(
        self, stop: float, start: State, bench: Bench | None = None, injection: str = ""
    ) -> str:
        """The deck that is kept with a result: it shows the same in one plain run."""
        probes = self.circuit_on(bench).probes.values()
        return self.deck(self.transient(stop, injection=injection), start, probes, bench)
