"""slurm/entworm.sbatch on a real Slurm."""

import json
import time
from pathlib import Path

import pytest

import entworm
from launching import ENDLESS, SLAB, assert_same_digits, checkpoint_files, snapshots, wait_for, write_job

pytestmark = pytest.mark.slurm
SCRIPT = Path(__file__).parents[2] / "slurm" / "entworm.sbatch"


class Batch:
    def __init__(self, slurm, folder, scan, *options, **env):
        self.slurm, self.log, self.out = slurm, folder / "log", folder / "out"
        options = ("--parsable", "--ntasks=2", f"--chdir={folder}", f"--output={self.log}", *options)
        self.id = slurm("sbatch", *options, SCRIPT, write_job(folder, slab=scan), self.out, env=env)

    def wait_until_running(self):
        wait_for(lambda: len(checkpoint_files(self.out)) == 2)

    def outcome(self):
        """(state, exit status, restarts), once it has left the queue."""
        wait_for(lambda: time.sleep(0.5) or not self.slurm("squeue", "--noheader"))
        facts = dict(word.partition("=")[::2] for word in self.slurm("scontrol", "show", "job", self.id).split())
        print(self.log.read_text())
        return facts["JobState"], int(facts["ExitCode"].split(":")[0]), int(facts["Restarts"])


def test_a_job_outlasts_its_time_limit_and_has_the_digits_of_an_undisturbed_run(slurm, tmp_path):
    entworm.run(write_job(tmp_path, slab={**SLAB, "stop": {"seconds": 1}}), tmp_path / "calm")
    scan = {**ENDLESS, "stop": {"updates": 12 * snapshots(tmp_path / "calm")[0].bins.updates}}
    # Slurm's shortest limit is a minute. Most of the first is slept away, as if modules were slow to load.
    slow_start = tmp_path / "slow-start.sh"
    slow_start.write_text('unset BASH_ENV; [ -n "$SLURM_RESTART_COUNT" ] || sleep 51\n')
    # A harmless signal in place of USR1: the script's own deadline must suffice.
    batch = Batch(slurm, tmp_path, scan, "--time=1", "--signal=CONT@1", BASH_ENV=str(slow_start))

    assert batch.outcome() == ("COMPLETED", 0, 1)
    log = batch.log.read_text()
    assert log.index("stopped by the time limit") < log.index("allocation 2") < log.index("slab: kind renyi")
    runs = json.loads(entworm.load_results(batch.out).provenance["runs"])
    assert [(run["ranks"], run["slurm_job"]) for run in runs] == [(2, batch.id)] * 2
    entworm.run(tmp_path / "job.yaml", tmp_path / "calm")
    assert_same_digits(batch.out, tmp_path / "calm")


def test_requeues_are_bounded_and_end_with_the_results_so_far(slurm, tmp_path):
    batch = Batch(slurm, tmp_path, ENDLESS, ENTWORM_REQUEUES="0")
    batch.wait_until_running()
    slurm("scancel", "--signal=USR1", batch.id)
    assert batch.outcome() == ("FAILED", 75, 0)
    assert "stopped by SIGUSR1" in batch.log.read_text() and entworm.load_results(batch.out).rows[0][1].updates


def test_a_cancelled_job_saves_and_stays_cancelled(slurm, tmp_path):
    batch = Batch(slurm, tmp_path, ENDLESS)
    batch.wait_until_running()
    time.sleep(1)
    tried = sum(chain.bins.updates for chain in snapshots(batch.out))
    slurm("scancel", batch.id)
    state, _, restarts = batch.outcome()
    assert (state, restarts) == ("CANCELLED", 0)
    assert sum(chain.bins.updates for chain in snapshots(batch.out)) > tried


@pytest.mark.parametrize(
    ("scan", "env", "cause"), [({**SLAB, "nt": -1}, {}, "nt"), (SLAB, {"SLURM_MPI_TYPE": "none"}, "started 2 tasks")]
)
def test_a_failure_is_told_once_and_not_requeued(slurm, tmp_path, scan, env, cause):
    batch = Batch(slurm, tmp_path, scan, **env)
    assert batch.outcome() == ("FAILED", 2, 0)
    [message] = [line for line in batch.log.read_text().splitlines() if line.startswith("entworm:")]
    assert cause in message and not batch.out.exists()
