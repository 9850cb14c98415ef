"""The moves of a worm's ends, shared by all three algorithms.

Each returns its ratio of weights, and takes place if that exceeds `threshold`. A `coin` of 0 or 1
lowers or raises a neutral variable; a charged variable has to follow the charge.
So eq:deltafunctionconstraint and eq:evennessconstraint hold everywhere but at the worm's ends.
"""

from entworm.kernels.compiler import inline
from entworm.kernels.dual.ratios import bond_ratio, change_site, dimension, row_of, shift_bond, shift_site, site_ratio
from entworm.kernels.dual.state import CHARGED, Config
from entworm.physics.channels import PLUS


@inline
def shift_of(field: int, outward: bool, coin: int) -> int:
    raises = (field == PLUS) == outward if row_of(field) == CHARGED else coin == 1
    return 1 if raises else -1


@inline
def hop(config: Config, field: int, site: int, way: int, coin: int, threshold: float) -> float:
    """The head moves to a neighbour. The factor exp(±μ) is left to the caller."""
    d, row, target = dimension(config), row_of(field), config.neighbours[site, way]
    owner, axis = (site, way) if way < d else (target, way - d)
    shift = shift_of(field, way < d, coin)
    ratio, grows = bond_ratio(config, row, owner, axis, shift)
    # At one end of the link its new or lost field makes up for the head, so only one site changes.
    changed = target if grows else site
    ratio *= site_ratio(config, row, changed, grows)
    if ratio > threshold:
        shift_bond(config, row, owner, axis, shift)
        shift_site(config, row, changed, 1 if grows else -1)
    return ratio


@inline
def monomer_ratio(config: Config, field: int, site: int, absorbed: bool, coin: int) -> tuple[float, int, int]:
    """Give the ratio, the monomers' shift and the change of pairs, if a site's monomers absorb or emit a field."""
    row, shift = row_of(field), shift_of(field, absorbed, coin)
    ratio, grows = bond_ratio(config, row, site, dimension(config), shift)
    if grows == absorbed:
        return ratio, shift, 0
    return ratio * site_ratio(config, row, site, grows), shift, 1 if grows else -1


@inline
def shift_monomer(config: Config, field: int, site: int, shift: int, change: int) -> None:
    shift_bond(config, row_of(field), site, dimension(config), shift)
    shift_site(config, row_of(field), site, change)


@inline
def jump(config: Config, field: int, site: int, new_field: int, target: int, coins: int, threshold: float) -> float:
    """Make the disconnected move, with two coins: the head vanishes and comes back anywhere, as any sourced field."""
    ratio, shift, change = monomer_ratio(config, field, site, True, coins & 1)
    if ratio == 0:
        return 0.0
    shift_monomer(config, field, site, shift, change)  # This comes first, since the target may be the same site.
    emission, new_shift, new_change = monomer_ratio(config, new_field, target, False, coins >> 1)
    ratio *= emission
    if ratio > threshold:
        shift_monomer(config, new_field, target, new_shift, new_change)
    else:
        shift_monomer(config, field, site, -shift, -change)
    return ratio


@inline
def place_ends(
    config: Config, row: int, head: int, head_change: int, tail: int, tail_change: int, threshold: float
) -> float:
    """Head and tail appear or vanish, which changes the pairs on their sites by the given amounts."""
    ratio = change_site(config, row, head, head_change) * change_site(config, row, tail, tail_change)
    if not ratio > threshold:
        shift_site(config, row, head, -head_change)
        shift_site(config, row, tail, -tail_change)
    return ratio
