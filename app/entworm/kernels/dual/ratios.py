"""The two ratios of weights of which every move is made: one for a site, one for a link or a monomer.

The first is a ratio of eq:onweightfunc0, and the second of the factorials in eq:onfluxreppartf.
"""

from entworm.kernels.compiler import inline
from entworm.kernels.dual.state import CHARGED, LOOPS, TOTAL, Config
from entworm.physics.weights import MOST_PAIRS

OVERFLOW = (
    f"a site holds more than {2 * MOST_PAIRS} fields, the limit of the dual algorithms: "
    "kappa, mu or a source is too large, or the free model is too close to its instability"
)


@inline
def row_of(field: int) -> int:
    return field if field > LOOPS else CHARGED


@inline
def dimension(config: Config) -> int:
    return len(config.flux) - 1


@inline
def site_ratio(config: Config, row: int, site: int, gains: bool) -> float:
    """Give the ratio if the site gains or loses one pair of fields."""
    own, total = config.pairs[row, site] + gains - 1, config.pairs[TOTAL, site] + gains - 1
    if total >= MOST_PAIRS:
        raise OverflowError(OVERFLOW)
    factor = (1 + (own if row == CHARGED else 2 * own)) * config.pair_factors[total]
    return factor if gains else 1 / factor


@inline
def shift_site(config: Config, row: int, site: int, change: int) -> None:
    config.pairs[row, site] += change
    config.pairs[TOTAL, site] += change


@inline
def change_site(config: Config, row: int, site: int, change: int) -> float:
    """Add `change` pairs and return the ratio. `shift_site` takes it back."""
    ratio = 1.0
    for _ in range(abs(change)):
        ratio *= site_ratio(config, row, site, change > 0)
        shift_site(config, row, site, 1 if change > 0 else -1)
    return ratio


@inline
def factorial_ratio(coupling: float, count: int, grows: bool) -> float:
    """Give the ratio of coupling^count / count!, if the count grows or shrinks by one."""
    return coupling / (count + 1) if grows else count / coupling


@inline
def bond_ratio(config: Config, row: int, site: int, slot: int, shift: int) -> tuple[float, bool]:
    """Give the ratio if k, χ, p or n moves by ±1, and whether its ends gain a field. A negative χ or n gives 0."""
    count, grows = config.bonds[row, site, slot], shift > 0
    if row == CHARGED:
        count, grows = abs(count) + config.bonds[LOOPS, site, slot], count * shift >= 0
    return factorial_ratio(config.couplings[row, slot], count, grows), grows


@inline
def shift_bond(config: Config, row: int, site: int, slot: int, shift: int) -> None:
    config.bonds[row, site, slot] += shift
    if row == CHARGED:
        config.flux[slot] += shift
