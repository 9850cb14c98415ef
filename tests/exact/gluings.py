"""Any gluing on any lattice. The free model's come from determinants, and Ising's from the density matrix itself."""

import functools
import itertools
import math
import string

import numpy as np


def orders_of(point, *pieces):
    """[column, replica], counted from 0, from pairs of a region and its order."""
    table = np.tile(np.arange(len(pieces[0][1])), (math.prod(point.space), 1))
    for region, order in pieces:
        table[region.mask.ravel()] = np.array(order) - 1
    return table


def spatial_links(space, open):
    """[column, column]: the number of links between them."""
    links = np.zeros((math.prod(space),) * 2)
    for site in itertools.product(*map(range, space)):
        for axis, length in enumerate(space):
            if site[axis] + 1 < length or "xyz"[axis] not in open:
                ahead = [(x + (other == axis)) % n for other, (x, n) in enumerate(zip(site, space, strict=True))]
                links[np.ravel_multi_index(site, space), np.ravel_multi_index(ahead, space)] += 1
    return links + links.T


def free_log_z(point, orders, phases=0.0):
    """`phases[column, replica]` twist the links at the cuts."""
    (columns, r), nt, model = orders.shape, point.nt, point.model
    index = np.arange(columns * r * nt).reshape(columns, r, nt)
    ahead, twist = np.roll(index, -1, axis=2), np.zeros(index.shape)
    ahead[:, :, -1], twist[:, :, -1] = index[np.arange(columns)[:, None], orders, 0], phases
    time = np.identity(index.size)[ahead.ravel()]
    space = np.identity(index.size) - model.kappa / 2 * np.kron(spatial_links(point.space, point.open), np.eye(r * nt))

    def complex_field(exponent, source):
        factor = np.exp(exponent).reshape(-1, 1)
        matrix = space - (model.kappa_t or model.kappa) / 2 * (factor * time + (time / factor).T)
        sign, size = np.linalg.slogdet(matrix)
        return source**2 / 4 * np.linalg.solve(matrix, np.ones(index.size)).sum(), size + np.log(sign + 0j)

    charged = 2 * (model.N > 1)
    pull, size = complex_field(0 * twist, math.hypot(*model.sources[charged:]))
    total = pull - (model.N - charged) / 2 * size
    if charged:
        pull, size = complex_field(point.mu + 1j * twist, math.hypot(*model.sources[:2]))
        total += pull - size
    return total if np.any(phases) else total.real


@functools.cache
def _ising_state(model, space, open, nt):
    spins = np.array(list(itertools.product((1, -1), repeat=math.prod(space))))
    energy = model.kappa / 2 * (spins @ spatial_links(space, open) * spins).sum(axis=1) + model.sources[0] * spins.sum(
        1
    )
    step = np.exp(energy[:, None] + (model.kappa_t or model.kappa) * spins @ spins.T)
    rho = np.linalg.matrix_power(step / np.linalg.eigvals(step).real.max(), nt)
    return rho / rho.trace()


def ising_log_z(point, orders):
    """The contraction of r density matrices, whose columns of one order share an index."""
    kinds, which = np.unique(orders, axis=0, return_inverse=True)
    columns, r = orders.shape
    sorting = np.argsort(which.ravel(), kind="stable")
    rho = _ising_state(point.model, point.space, point.open, point.nt).reshape((2,) * 2 * columns)
    rho = rho.transpose(*sorting, *sorting + columns).reshape(2 * [*2 ** np.bincount(which.ravel())])
    letters = np.array(list(string.ascii_letters[: kinds.size])).reshape(kinds.shape)
    terms = ("".join([*letters[:, j], *letters[np.arange(len(kinds)), kinds[:, j]]]) for j in range(r))
    return math.log(np.einsum(",".join(terms) + "->", *[rho] * r, optimize=("greedy", 2**26)))


def glued(point, *pieces):
    """G"""
    log_z, orders = ising_log_z if math.isinf(point.model.lam) else free_log_z, orders_of(point, *pieces)
    return log_z(point, np.sort(orders, axis=1)) - log_z(point, orders)


def entropy(point, region, r):
    return glued(point, (region, np.roll(np.arange(1, r + 1), -1))) / (r - 1)


def asymmetry(point, angles=12):
    """Phases that add up to 0 over the cuts project on equal charges."""
    r = point.replicas
    orders, inside = (
        orders_of(point, (point.region, np.roll(np.arange(1, r + 1), -1))),
        point.region.mask.reshape(-1, 1),
    )
    grid = itertools.product(2 * np.pi * np.arange(angles) / angles, repeat=r - 1)
    logs = np.array([free_log_z(point, orders, inside * [*at, -sum(at)]) for at in grid])
    return math.log(np.exp(logs - logs[0]).mean().real) / (1 - r)


def observables(point):
    r, region = point.replicas, point.region
    if point.kind == "gluing":
        return {"G": glued(point, *point.glue)}
    if point.kind == "renyi":
        narrow, wide = (entropy(point, end, r) for end in (point.leg.base, point.leg.region))
        return {"dH": wide - narrow}
    if point.kind == "entropy":
        return {"H": entropy(point, region, r)} | ({"asymmetry": asymmetry(point)} if point.asymmetry else {})
    other, numbers = point.other or region.of_mask(~region.mask), np.arange(1, r + 1)
    joined = entropy(point, region | other, r)
    found = {"R": glued(point, (region, np.roll(numbers, -1)), (other, np.roll(numbers, 1))) - (r - 1) * joined}
    if point.witness:
        found["witness"] = found["R"] + 2 * joined - 2 * entropy(point, region | other, 2)
    return found


def quantum_ising(space, open, h, beta, mask):
    """H₂ of the Hamiltonian -Σ σᶻσᶻ - h Σ σˣ, by diagonalising it."""
    spins = np.array(list(itertools.product((1, -1), repeat=mask.size)))
    flips = spins @ spins.T == mask.size - 2
    energies, states = np.linalg.eigh(np.diag(-(spins @ spatial_links(space, open) * spins).sum(1) / 2) - h * flips)
    rho = states * np.exp(beta * (energies[0] - energies)) @ states.T
    sorting, inside = np.argsort(~mask.ravel(), kind="stable"), 2 ** mask.sum()
    rho = rho.reshape((2,) * 2 * mask.size).transpose(*sorting, *sorting + mask.size)
    reduced = np.einsum("abcb->ac", rho.reshape(2 * [inside, len(spins) // inside]))
    return -math.log((reduced**2).sum() / reduced.trace() ** 2)


def canonical(point, angles=10):
    """G at a fixed charge of each replica."""
    orders = orders_of(point, *point.glue)

    def log_z(table):
        grid = np.array(list(itertools.product(2 * np.pi * np.arange(angles) / angles, repeat=point.replicas)))
        return math.log(
            np.mean([np.exp(free_log_z(point, table, at) - 1j * point.charge * at.sum()) for at in grid]).real
        )

    return log_z(np.sort(orders, axis=1)) - log_z(orders)
