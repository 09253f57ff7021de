"""Rare outages by drawing which parts are down, in place of how they came to be so, compiled.

While a slow repair lasts, quick parts may fail and come back hundreds of times, and no biasing of single transitions
keeps its weights in hand. But parts with constant rates are independent, so the chance of any set being down is known
at every time. One set is drawn from a mixture of distributions that have more and more down, and is weighed at all
times at once.
"""

import math
from typing import Any

from relcore.systems.simulation import layout as at
from relcore.systems.simulation.compiling import kernel
from relcore.systems.simulation.connectivity import toggle
from relcore.systems.simulation.draws import uniform
from relcore.systems.simulation.layout import Chain, State, Wiring


@kernel
def score(chain: Chain, wiring: Wiring, state: State, work: Any) -> None:
    """Add one set's part in each user's unavailability and outages, and in the risk of every set of rates."""
    down, cut, mixture, weights, users = state.down, state.cut, chain.mixture, work.columns, len(chain.users)
    law = int(uniform(work.stream) * len(mixture))
    for part in range(len(chain.rates)):
        toggle(wiring, state, 0, part, uniform(work.stream) < mixture[law, part, 0])
    drawn = -math.inf
    for law in range(len(mixture)):
        own = -math.log(len(mixture))
        for part in range(len(chain.rates)):
            own += mixture[law, part, 1 + down[0, part]]
        drawn = max(drawn, own) + math.log1p(math.exp(-abs(drawn - own)))
    risk, hit = 0.0, False
    for user in range(users):
        work.out[0, user], work.shares[user] = cut[0, user], 0.0
        risk, hit = risk + cut[0, user] * chain.users[user, at.WEIGHT], hit or cut[0, user] == 1
    sets = len(weights) - len(work.risks)  # The columns are the curve's times, the mean's, and the end for each set.
    first, last = (0, len(weights)) if hit else (sets, min(sets + 2, len(weights)))
    for column in range(first, last):
        weights[column] = chain.odds[-1, column] - drawn
    for part in range(len(chain.rates)):
        for column in range(first, last if down[0, part] else 0):
            weights[column] += chain.odds[part, column]
    mean = 0.0
    for column in range(first, last):
        weights[column] = math.exp(weights[column])
        if column >= sets:
            work.risks[column - sets, 0] += weights[column] * risk
            work.risks[column - sets, 1] += weights[column]
        elif column > at.POINTS:
            mean += weights[column] * chain.quadrature[column - at.POINTS - 1]
    for user in range(users):
        if cut[0, user]:
            work.users[user, at.MEAN], work.users[user, at.FINAL] = mean, weights[sets]
            work.users[user, at.OUTAGES] += chain.coherent * weights[sets]
            work.costs[4, 0] += mean * chain.mission * chain.users[user, at.OUTAGE_COST]
            for point in range(at.POINTS + 1):
                work.curve[user, point] = weights[point]
    # An outage that does not last to the end is ended by a repair. The quicker that is, the likelier its part came
    # last.
    for turn in range(2 * hit):
        for part in range(len(chain.rates)):
            if down[0, part]:
                toggle(wiring, state, 0, part, False)
                pace = chain.rates[part, 1, 0] + 1 / chain.mission
                for user in range(users):
                    if work.out[0, user] and not cut[0, user] and turn:
                        work.parts[part, at.CAUSED] += mean * chain.users[user, at.WEIGHT] * pace / work.shares[user]
                    elif work.out[0, user] and not cut[0, user]:
                        work.shares[user] += pace
                        work.users[user, at.OUTAGES] += chain.coherent * mean * chain.mission * chain.rates[part, 1, 0]
                toggle(wiring, state, 0, part, True)
