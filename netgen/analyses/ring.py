"""The switch node's ring in discontinuous conduction, as one more variable of the state.

The ring outlasts the cycle, so its voltage is as much a state as the inductor's current. But many
capacitances ride on the switch node, and they have to be moved together. The difference between
the ends of two real cycles shows how.
"""

from dataclasses import dataclass

from netgen.frozen import FrozenMap
from netgen.netlist.circuit import Circuit, State

# The power parts' models copy each junction's forward voltage to a node whose name ends so.
_JUNCTION = ".across"
_CONDUCTING = 0.8  # volts


@dataclass(frozen=True)
class Ring:
    difference: State
    volts: float  # of the switch node, in that difference

    @classmethod
    def between(cls, circuit: Circuit, one: State, other: State) -> "Ring":
        chips = tuple(f"{p.name}." for p in circuit.placed if p.role == "controller")
        nodes = [name for name in one.nodes if not name.startswith(chips)]
        fast = [v.name for v in circuit.variables if not v.slow and v.name not in circuit.timers]
        difference = State(
            FrozenMap((name, other.nodes[name] - one.nodes[name]) for name in nodes),
            FrozenMap((name, other.variables[name] - one.variables[name]) for name in fast),
        )
        return cls(difference, switch_node(circuit, other) - switch_node(circuit, one))

    def moved(self, state: State, volts: float) -> State:
        """A diode stops the move, as it stops the ring; ngspice cannot start from beyond it."""
        share, by = volts / self.volts, self.difference
        for name, change in by.nodes.items():
            if name.endswith(_JUNCTION) and share * change > 0:
                room = max(_CONDUCTING - state.nodes[name], 0)
                share *= min(room / (share * change), 1)
        return State(
            FrozenMap((k, x + share * by.nodes.get(k, 0)) for k, x in state.nodes.items()),
            FrozenMap((k, x + share * by.variables.get(k, 0)) for k, x in state.variables.items()),
        )


def switch_node(circuit: Circuit, state: State) -> float:
    return sum(weight * state.nodes[name] for name, weight in circuit.probes["sw"].terms)
