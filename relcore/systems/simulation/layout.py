"""The arrays that the kernels work on, and the meaning of their columns. It loads no numba."""

from typing import Any, NamedTuple

POINTS = 100  # Steps of the curve over time.

# A row of ``laws``. A table law has its points from FIRST to before LAST, and fails at its start up to the hazard A.
KIND, A, B, C, FIRST, LAST = range(6)
EXPONENTIAL, WEIBULL, FIXED, TABLE = range(4)

# A row of ``parts``.
TEST_FIRST, TEST_PERIOD, TEST_TIME, SERVICE_PERIOD, SERVICE_TIME, SERVICE_STOPS = range(6)
SERVICE_RESTORES, REPAIR_RESTORES, BY_PROBABILITY, MENDED, GROUP = range(6, 11)
FAILURE_COST, SERVICE_COST, TEST_COST, DOWNTIME_COST, PLAIN, SERVICE_FIRST = range(11, 17)

# A row of ``users``.
WEIGHT, AUTONOMY, OUTAGE_COST = range(3)

# What is summed over the histories: for each user and for the risk, for each part, and for the costs.
MEAN, FINAL, UNRELIABLE, OUTAGES, CORRECTIVE, PREVENTIVE = range(6)
FAILURES, CAUSED = range(2)
COST_KINDS = ("corrective", "preventive", "inspection", "downtime", "outage", "total")


class Wiring(NamedTuple):
    """Who is served, given which parts are down: by arcs from vertex 0, or by gates.

    Each ``*_starts`` marks where an item's entries start in the list before it. A layer is one copy of the state: the
    normal supply, then that with the backups up to each switching time, and last, if planned work stops any part, the
    normal supply with failures alone.
    """

    is_graph: bool
    arcs: Any  # Rows of tail, head, part and the first layer that has it. For gates: input, gate, negated, 0.
    outgoing: Any
    outgoing_starts: Any
    incoming: Any
    incoming_starts: Any
    of_part: Any
    part_starts: Any
    least: Any  # For each gate.
    output: Any  # The output that each vertex or gate is, or -1.
    levels: Any  # The backups that each layer has.
    table: Any  # For few parts: the outputs that are cut, as bits, by layer and by the bits of the parts down.


class State(NamedTuple):
    down: Any  # By layer and part.
    link: Any  # By layer and vertex: the arc that serves it, or -1. For a gate: its true inputs.
    cut: Any  # By layer and output.
    marks: Any
    queue: Any
    changed: Any  # The outputs that a change has touched.


class Plant(NamedTuple):
    """A model for the direct kernel."""

    parts: Any
    laws: Any  # By part, and then life or repair.
    points: Any  # Rows of the logarithms of a cumulative hazard and of the time from the law's start.
    users: Any
    delays: Any  # Of each switching layer.
    groups: Any  # Of standby: rows of its own part, its first output, its units, and the chance of switching.
    unit_of: Any  # For each part, the output of the standby unit that it is in, or -1.
    crews: int
    timed: bool  # Whether users need clocks, for switching or batteries.
    mission: float


class Chain(NamedTuple):
    """A model with constant rates for the rare-event kernel. Set 0 is the model, and any others are for importance."""

    rates: Any  # By part, whether it is down, and set.
    at_first: Any  # By part and set: the chance of being down from the start.
    drawn_rates: Any  # Those under which the histories are drawn, by part and whether it is down.
    drawn_at_first: Any
    parts: Any
    users: Any
    choice: int
    forced: bool
    priced: bool
    by_states: bool  # Whether unavailability comes from ``states``, which takes the next four.
    coherent: bool
    mixture: Any  # By law and part: the chance of being drawn down, and the logarithms of the two chances.
    odds: Any  # By part and column, as logarithms. The last row is that of the chance that all are up.
    quadrature: Any
    mission: float


NATURAL, EQUAL, BALANCED, MIXED = range(4)


class Sums(NamedTuple):
    """Over the histories. Each last axis is the sum and the sum of squares."""

    users: Any  # By user, with the risk last, and measure.
    curve: Any  # By user and point.
    parts: Any
    costs: Any
    sets: Any  # For each set of rates: its risk's difference, with a third sum for the product with the whole change.
    checks: Any  # The events, and the histories' total weights.
