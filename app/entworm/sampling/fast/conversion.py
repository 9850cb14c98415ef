"""The states of earlier checkpoint formats in today's form.

Formats 1 and 2 hold one lattice on the hybrid variables, or four on the spins, in double precision. The copies
branch from those.
"""

import numpy as np

from entworm.kernels.hybrid.system import (
    ADDING,
    CHARGE,
    HEAD,
    LEFT,
    MONOMERS,
    NOWHERE,
    REACH,
    STAGE,
    STARTS,
    STRIDE,
    TAIL,
    WORM,
)
from entworm.kernels.lanes import RECORD
from entworm.kernels.lanes.random import GENERATORS
from entworm.kernels.stages import CLOSED_WORMS, MONOMER_WORMS
from entworm.physics.precision import COPIES
from entworm.sampling.fast.base import EPOCH, SETTLING_EPOCHS, WARM_EPOCHS, FastSampler
from entworm.sampling.fast.meeting import TWO_STARTS
from entworm.sampling.fast.mix import Mix, stride_through
from entworm.statistics.bins import Arrays

UNCHANGED = ("rng", "stiffness", "tilt", "slopes", "mu", "mu_tuning", "gate_weights", "gate_lowest", "sweeps")


def restore_format_3_or_4(sampler: FastSampler, old: Arrays) -> None:
    """The few configurations that waited to be measured are left out."""
    state = (old if "stage_stride" in old else _with_strides(old)) | {"cursor_queued": np.zeros(1)}
    new = ("meeting", "meeting_readings", "moves", "queue_gains")
    sampler.restore(state | {name: sampler.state[name] for name in new if name in sampler.state})
    sampler.meeting.progress[TWO_STARTS] = False
    if sampler.ready:
        sampler.focus()


def _with_strides(old: Arrays) -> Arrays:
    """Complete a state of format 3, which did not store the steps between the worms' starts."""
    strides = np.vectorize(stride_through)
    state = old | {"stage_stride": strides(old["stage_starts"])}
    if "worms" in old:
        state["worms"] = np.vstack([old["worms"], strides(old["worms"][STARTS])])
    return state


def restore_format_1_or_2(sampler: FastSampler, old: Arrays) -> None:
    """A chain that was measuring goes on with that. Any other thermalises on, or from the start if of format 1."""
    epoch, format_1, focused_epochs = old["progress"][EPOCH], "sweeps" not in old, sampler.focused_epochs
    if format_1:
        focused_epochs = 12 if "tilt" in old else 0  # Only a seam had weights to tune, which were stored as `tilt`.
    sampler.restore(_converted(old, sampler.state, sampler.mix))
    sampler.mix.stages["step_size"] = old["stage_kick"][0]  # A stage of Metropolis updates comes first.
    sampler.meeting.progress[TWO_STARTS] = False
    if epoch == WARM_EPOCHS + focused_epochs:
        sampler.progress[:] = WARM_EPOCHS + sampler.focused_epochs, 0, SETTLING_EPOCHS
        sampler.focus()
    elif not format_1:
        sampler.progress[EPOCH] = min(epoch, WARM_EPOCHS - 2)  # That leaves the new mix two epochs to find its rates.


def _converted(old: Arrays, fresh: Arrays, mix: Mix) -> Arrays:
    """Put an old state into `fresh`, that of a new chain of the point, whose stages and progress stay as they are."""
    lane_rng = old["lane_rng"] if old["lane_rng"].ndim == 2 else old["lane_rng"][0, :, :GENERATORS]
    state = fresh | {name: old[name] for name in UNCHANGED if name in old} | {"lane_rng": lane_rng}
    if "phi" in old:
        state["field"], tables = _branched(old["phi"]), old["neighbours"]
    else:
        state, tables = state | _hybrid(old, fresh, mix), old["site_neighbours"][None]
    ends = tables[:, : len(fresh["gluing"]) // COPIES]  # the neighbours of the seam's ends, as [lattice, site, way]
    state["gluing"] = _padded(np.repeat(ends, COPIES // len(ends), axis=0).swapaxes(0, 1).reshape(-1, ends.shape[-1]))
    if "walk" in old:
        state["walk"] = _branched(old["walk"].reshape(-1, 2).T)
    return state


def _branched(values: np.ndarray) -> np.ndarray:
    return np.repeat(values, COPIES // values.shape[-1], axis=-1)


def _padded(ways: np.ndarray) -> np.ndarray:
    return np.pad(ways, [(0, 0), (0, RECORD - ways.shape[1])])


def _hybrid(old: Arrays, fresh: Arrays, mix: Mix) -> Arrays:
    """Every copy gets one worm to finish, which may reach every site. An open one keeps its head and tail."""
    bonds, worms = old["site_bonds"], np.zeros((len(WORM), 1), np.int64)
    kind = old["stage_kind"][old["cursor_stage"][0]] if old["cursor_open"][0] else CLOSED_WORMS
    worms[CHARGE], worms[STAGE], worms[LEFT] = old["charge"], mix.places.index((0, kind)), 1
    worms[MONOMERS] = old["monomers"].sum()
    worms[STARTS] = worms[REACH] = len(bonds)
    worms[STRIDE] = stride_through(len(bonds))
    if old["cursor_open"][0]:
        worms[HEAD], worms[ADDING] = old["cursor_head"], old["cursor_adding"]
        worms[TAIL] = NOWHERE if kind == MONOMER_WORMS else old["cursor_tail"]
    state = {
        "bonds": _padded(bonds).cumsum(axis=1)[:, None],
        "rho2": old["site_rho2"][:, None],
        "field": old["neutral"][..., None],
        "monomers": old["monomers"][: len(fresh["monomers"]), :, None],
        "worms": worms,
    }
    return state | ({"gate_flux": old["gate_flux"][:, None]} if "gate_flux" in old else {})
