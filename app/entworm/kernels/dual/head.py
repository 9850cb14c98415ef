"""The walk of a worm's head, for the generalized worm and the boundary worm alike.

Each step is a test of eq:MH_acc_prob on eq:zgen, and the visits make the histogram of eq:corrfuncfromwormhist.
"""

import numpy as np

from entworm.kernels.compiler import inline
from entworm.kernels.dual.moves import hop, jump, monomer_ratio
from entworm.kernels.dual.ratios import dimension, row_of
from entworm.kernels.dual.state import CUT, HEAD, HEAD_FIELD, OPEN, ORIGIN, TAIL, TAIL_FIELD, Config, Tallies, Worm
from entworm.kernels.rng import below, uniform
from entworm.physics import channels

partner = inline(channels.partner)


@inline
def bin_of(worm: Worm, tail_field: int, tail: int, field: int, head: int) -> int:
    separation = worm.separations[worm.keys[head] - worm.keys[tail] + len(worm.separations) // 2]
    return worm.channel[tail_field, field] * len(worm.keys) + separation


@inline
def bias(worm: Worm, field: int, head: int, tail: int) -> float:
    """Give the weight c for a head and a tail that cancel each other."""
    return worm.inverse_c[-1] / worm.inverse_c[bin_of(worm, partner(field), tail, field, head)]


@inline
def open_worm(worm: Worm, field: int, head: int, tail: int, origin: int) -> None:
    ends = worm.ends
    ends[HEAD], ends[HEAD_FIELD], ends[TAIL], ends[TAIL_FIELD] = head, field, tail, partner(field)
    ends[ORIGIN], ends[OPEN] = origin, True


@inline
def walk(
    config: Config, worm: Worm, tally: Tallies, rng: np.ndarray, generalized: bool, budget: int
) -> tuple[int, bool]:
    """Move the head until it proposes to end, or for `budget` steps. Return the steps and whether it proposes.

    Only a generalized worm changes its head's field, tunes c and measures.
    """
    ends, inverse_c = worm.ends, worm.inverse_c
    head, field, tail, tail_field, origin = ends[HEAD], ends[HEAD_FIELD], ends[TAIL], ends[TAIL_FIELD], ends[ORIGIN]
    d, sites, closing = dimension(config), len(worm.keys), partner(tail_field)
    boost = worm.boost[0] if generalized else 1.0
    measuring = generalized and len(tally.two_point) > 0
    # A head can only turn from one sourced field into another, so it keeps its number of moves.
    moves = 2 * d + 1 if config.couplings[row_of(field), d] > 0 else 2 * d
    here = bin_of(worm, tail_field, tail, field, head)

    def choices_at(site: int, carried: int) -> float:
        """Where the worm can end, it first chooses between ending and moving, so each move is half as likely."""
        return 2.0 if ((site == tail) | (site == origin)) & (carried == closing) else 1.0

    steps, proposes = 0, False
    while steps < budget:
        steps += 1
        if boost != 1:
            inverse_c[here] *= boost
        if measuring:
            record(worm, tally, tail, worm.channel[tail_field, field], here)
        choices = choices_at(head, field)
        if choices == 2 and below(rng, 2):
            proposes = True
            break
        draw = 4 * moves * uniform(rng)  # Its whole part picks the move and two coins, and the rest tests it.
        choice = int(draw)
        way, coins, new_field = choice >> 2, choice & 3, field
        if way < 2 * d:
            target = config.neighbours[head, way]
            if target == CUT:
                continue
        else:
            target = below(rng, sites)
            if generalized:
                new_field = worm.sourced[below(rng, len(worm.sourced))]
            if measuring:
                # Lowering n reaches every configuration without the head; raising it would miss n = 0.
                tally.one_point[tail_field] += (
                    moves * choices * inverse_c[here] * monomer_ratio(config, field, head, True, 0)[0]
                )
        there = bin_of(worm, tail_field, tail, new_field, target)
        threshold = (draw - choice) / (choices * inverse_c[here]) * choices_at(target, new_field) * inverse_c[there]
        if way < 2 * d:
            threshold *= config.fugacity[partner(field), way]
            ratio = hop(config, field, head, way, coins & 1, threshold)
        else:
            ratio = jump(config, field, head, new_field, target, coins, threshold)
        if ratio > threshold:
            head, field, here = target, new_field, there
    ends[HEAD], ends[HEAD_FIELD] = head, field
    return steps, proposes


@inline
def record(worm: Worm, tally: Tallies, tail: int, channel: int, here: int) -> None:
    """Each visit counts 1/c, so that streams with different c can be added."""
    tally.two_point[here] += worm.inverse_c[here]
    if tally.by_tail.size:
        slot = worm.tail_slots[tail] + worm.head_slots[here - channel * len(worm.keys)]
        tally.by_tail[channel, slot] += worm.inverse_c[here]
