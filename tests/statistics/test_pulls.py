"""Over many seeds, real chains scatter about the exact values as their errors say."""

import numpy as np
import pytest

from cases import reference
from exact import free
from running import simulate


@pytest.mark.parametrize(
    ("case", "seeds", "updates", "streams"),
    [
        ("free-2d", 50, 2000, 1),
        pytest.param("free-2d", 400, 4000, 1, marks=pytest.mark.long),
        pytest.param("free-3d-three-replicas", 100, 3000, 2, marks=pytest.mark.long),
    ],
)
def test_pulls_have_mean_0_and_width_1(case, seeds, updates, streams):
    point, _ = reference("renyi")[case]
    exact, runs = free.renyi(point), [simulate(point, updates, seed, streams) for seed in range(seeds)]
    warnings = [estimate.warning for run in runs for estimate in run.values() if estimate.warning]
    print(f"{len(warnings)} warnings on {seeds * len(runs[0])} estimates: {set(warnings)}")
    for name in ("dH", "n_ell", "dmu_dH"):
        pulls = np.array([(run[name].value - exact[name]) / run[name].error for run in runs])
        print(f"{name:8} mean {pulls.mean():+.3f}  width {pulls.std(ddof=1):.3f}")
        assert abs(pulls.mean()) < 3.5 / np.sqrt(seeds)
        assert abs(pulls.std(ddof=1) - 1) < 3.5 / np.sqrt(2 * seeds)
        assert np.mean([run[name].error for run in runs]) < 0.2 * abs(exact[name])
    assert len(warnings) < 0.01 * seeds * len(runs[0])
