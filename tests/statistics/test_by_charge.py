"""The sums by charge keep every measurement and its mean charge, however far the charge wanders."""

import numpy as np
import pytest

from entworm.statistics.bennett import log_steps
from entworm.statistics.by_charge import MOST_BINS, NODES, ChargeBins, Histograms, Window, matched, stacked


def count(bins, charges):
    """What a kernel and its chain do."""
    for charge in charges:
        window = bins.open
        if not 0 <= charge // window.grid[1] - window.grid[0] < NODES - 1:
            window.cover(charge)
        node, beyond = divmod(charge - window.grid.prod(), window.grid[1])
        window.sums[node : node + 2, 0, 0, 0] += 1 - beyond / window.grid[1], beyond / window.grid[1]
        bins.record(1)
    return bins


def fresh(unit):
    return ChargeBins.like(Window.empty((NODES, 1, 1, 1), unit))


def walk(seed, length=700):
    rng = np.random.default_rng(seed)
    unit, width = int(rng.integers(1, 7)), 10 ** rng.uniform(-0.5, 2.5)
    return unit, (unit * np.rint(rng.normal(rng.normal(0, 300), width, length)).astype(int)).tolist()


@pytest.mark.parametrize("seed", range(8))
def test_every_bin_keeps_its_count_and_its_mean_charge(seed):
    unit, charges = walk(seed)
    histograms, updates = count(fresh(unit), charges).after(0)
    sums, starts = histograms.sums[..., 0, 0, 0], updates.cumsum() - updates
    assert MOST_BINS // 2 <= len(sums) <= MOST_BINS and sums.shape[1] <= NODES
    assert sums.sum(axis=1) == pytest.approx(updates, rel=1e-6)
    assert sums @ histograms.charges == pytest.approx(np.add.reduceat(charges, starts), rel=1e-6)
    assert histograms.spacing == unit or np.ptp(charges) > (NODES - 5) * histograms.spacing / 2


@pytest.mark.parametrize("seed", range(4))
def test_storing_them_on_the_way_changes_no_digit(seed):
    unit, charges = walk(seed, 300)
    whole, cut = count(fresh(unit), charges), count(fresh(unit), charges[:101])
    np.testing.assert_equal(count(ChargeBins.unpacked(cut.packed()), charges[101:]).packed(), whole.packed())


def test_trimming_looks_at_every_cell():
    sums = np.zeros((2, 6, 2, 2, 3))
    sums[0, 2, 1, 0, 0] = sums[1, 3, 0, 1, 2] = 1
    assert Histograms(sums, 10, 2).trimmed().charges.tolist() == [24, 26]


def test_dropping_keeps_only_later_bins():
    bins = count(fresh(1), [0] * 100 + [5] * 300)
    bins.skipped = 50
    histograms, updates = bins.after(150)
    assert 300 - bins.length < updates.sum() <= 300 and histograms.trimmed().charges.tolist() == [5]


@pytest.mark.parametrize("spacing", [2, 4, 16])
def test_sheppards_correction_restores_what_reweighting_needs(spacing):
    """Sharing alone would move the reweighted mean by 1 to 2% of the width."""
    width, charges = 3.0 * spacing, np.arange(-30 * spacing, 30 * spacing + 1)
    fine = Histograms(np.exp(-((charges - 1.3) ** 2) / (2 * width**2))[None], charges[0], 1)
    coarse = fine.on_grid(-31, spacing, 63)

    def mean(each):
        return np.average(each.charges, weights=each.sums[0] * np.exp(each.charges / width))

    assert abs(mean(coarse) - mean(fine)) > 0.01 * width
    assert abs(mean(coarse.sheppard_corrected(1)) - mean(fine)) < 0.001 * width


def test_streams_far_apart_are_stacked_on_wider_nodes():
    histograms = [Histograms(np.ones((1, 3)), first, spacing) for first, spacing in ((-40, 5), (100, 10))]
    both = stacked(histograms)
    assert both.spacing == 40 and both.sums @ both.charges == pytest.approx([-39 * 15, 101 * 30])


def test_sheppards_correction_restores_the_variance():
    fine = Histograms(np.ones((1, 8)), 0, 2)
    sharp = fine.on_grid(0, 8, 3).sheppard_corrected(2)
    assert sharp.sums[0] @ sharp.charges**2 == pytest.approx(140 * 4)
    assert sharp.charges.tolist() == [-8, 0, 8, 16, 24]


@pytest.mark.parametrize(("span", "spacing"), [(NODES - 1, 1), (NODES, 2)])
def test_nodes_move_apart_only_when_they_must(span, spacing):
    assert stacked([Histograms(np.ones((1, 1)), first, 1) for first in (-5, span - 5)]).spacing == spacing


def test_a_window_is_centred_on_what_it_holds():
    window = Window.empty((NODES, 2))
    window.cover(101)
    assert window.grid.tolist() == [101 - (NODES - 2) // 2, 1] and not window.histograms().sums.size


def test_the_stored_size_is_fixed_and_an_open_bin_counts():
    for length in (0, MOST_BINS, MOST_BINS + 1):
        bins = count(fresh(1), [3] * length)
        assert bins.packed()["closed"]["sums"].shape == (MOST_BINS, NODES, 1, 1, 1)
        assert bins.after(0)[1].tolist() == [2] * (length // 2) + [1] * (length % 2)


@pytest.mark.parametrize("length", [0, 5, MOST_BINS, 101, 700])
def test_bins_that_added_the_copies_up_are_dealt_to_them_whole(length):
    unit, charges = walk(1, length)
    old = count(fresh(unit), charges)
    dealt = ChargeBins.unpacked(old.dealt_to(8).packed())
    (before, updates), (after, its_updates) = old.after(0), dealt.after(0)
    assert after.sums.shape[-1] == 8 and its_updates.sum() == updates.sum() == length and dealt.room > 0
    assert after.sums.sum(axis=(1, 2, 3, 4)) == pytest.approx(its_updates, rel=1e-6)
    assert after.sums.sum(axis=(0, 2, 3, 4)) == pytest.approx(before.sums.sum(axis=(0, 2, 3, 4)), rel=1e-6)


def test_two_estimators_with_other_state_weights_pool_without_a_bias():
    """Each has its own size of the chances, and visits the three states in its own proportions."""
    steps = np.array([0.3, -0.2])

    def sums(size, visits):
        tries = np.array([[2, 1, 0], [0, 1, 2]]) * visits
        chance = size * np.array([[*np.exp(steps / 2), 0], [0, *np.exp(-steps / 2)]]) * visits
        return Histograms(np.array([tries, chance])[None, None], 0, 1)

    histograms = [sums(0.1, np.array([900, 1000, 1200])), sums(0.2, np.array([700, 500, 400]))]
    naive, pooled = (
        log_steps(*stacked(each).sums.sum(axis=(0, 1))) for each in (histograms, matched(histograms, "ab"))
    )
    assert pooled == pytest.approx(steps, abs=1e-12) and abs(naive - steps).min() > 0.05
