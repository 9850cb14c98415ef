"""slurm/entworm.sbatch on a real Slurm, with a rank on each of two nodes."""

import json
import re
import shutil
import signal
import time
from pathlib import Path

import psutil
import pytest
import yaml

import entworm
from launching import ENDLESS, PATH, SLAB, assert_same_digits, checkpoint_files, snapshots, wait_for, wrapper, write_job

pytestmark = pytest.mark.slurm
SCRIPT = Path(__file__).parents[2] / "slurm" / "entworm.sbatch"


class Batch:
    def __init__(self, slurm, folder, scan, *options, out=None, arguments=(), **env):
        self.slurm, self.log, self.out = slurm, folder / "log", out or folder / "out"
        options = ("--parsable", "--nodes=2", "--ntasks=2", f"--chdir={folder}", f"--output={self.log}", *options)
        job = scan if isinstance(scan, Path) else write_job(folder, slab=scan)
        self.id = slurm("sbatch", *options, SCRIPT, job, self.out, *arguments, env=env)

    def wait_until_running(self):
        wait_for(lambda: len(checkpoint_files(self.out)) == 2)

    def outcome(self):
        """Give its state, exit status and number of restarts, once it has left the queue."""
        wait_for(lambda: time.sleep(0.5) or not self.slurm("squeue", "--noheader"))
        facts = dict(word.partition("=")[::2] for word in self.slurm("scontrol", "show", "job", self.id).split())
        print(self.log.read_text())
        return facts["JobState"], int(facts["ExitCode"].split(":")[0]), int(facts["Restarts"])


def lasting(seconds, folder):
    """Give a scan of two chains that each need about so many CPU seconds."""
    entworm.run(write_job(folder, slab={**SLAB, "stop": {"seconds": 0.5}}), folder / "calm")
    return {**ENDLESS, "stop": {"updates": 2 * seconds * snapshots(folder / "calm")[0].bins.updates}}


def assert_undisturbed_digits(batch, folder):
    entworm.run(folder / "job.yaml", folder / "calm")
    assert_same_digits(batch.out, folder / "calm")


@pytest.mark.parametrize("kill_on_bad_exit", [0, 1])
def test_a_requeue_ends_with_the_digits_of_an_undisturbed_run(slurm, tmp_path, kill_on_bad_exit):
    slurm.configure(KillOnBadExit=kill_on_bad_exit)
    batch = Batch(slurm, tmp_path, lasting(3, tmp_path))
    batch.wait_until_running()
    slurm("scancel", "--signal=USR1", batch.id)
    assert batch.outcome() == ("COMPLETED", 0, 1)
    assert_undisturbed_digits(batch, tmp_path)
    assert all(list((slurm.folder / node / "cache").rglob("*kernels*")) for node in ("node1", "node2"))


@pytest.mark.parametrize("kill_on_bad_exit", [0, 1])
def test_the_loss_of_a_node_ends_with_the_digits_of_an_undisturbed_run(slurm, tmp_path, kill_on_bad_exit):
    slurm.configure(KillOnBadExit=kill_on_bad_exit)
    batch = Batch(slurm, tmp_path, lasting(3, tmp_path), arguments=("--checkpoint-every", 0.3))
    batch.wait_until_running()
    slurm.lose("node2")
    wait_for(lambda: time.sleep(0.5) or slurm.state("node2").startswith("down"))
    slurm.boot("node2")
    assert batch.outcome() == ("COMPLETED", 0, 1)
    assert_undisturbed_digits(batch, tmp_path)


def test_a_folder_on_each_nodes_own_disk_is_refused(slurm, tmp_path):
    batch = Batch(slurm, tmp_path, SLAB, out=slurm.folder / "local" / "out")
    assert batch.outcome() == ("FAILED", 2, 0)
    assert "do not see one folder" in batch.log.read_text() and "rank 1 on node2" in batch.log.read_text()
    assert not list(slurm.folder.glob("node*/out"))


def test_a_bare_command_in_a_shell_from_srun_runs_alone(slurm, tmp_path):
    typed = f"entworm run {write_job(tmp_path, slab=SLAB)} --out {tmp_path}; exit"
    slurm("sh", "-c", f"echo '{typed}' | script --quiet --return --command 'srun -n 2 --pty bash --norc' /dev/null")
    assert entworm.load_results(tmp_path).provenance["ranks"] == 1


def test_a_job_outlasts_its_time_limit_and_has_the_digits_of_an_undisturbed_run(slurm, tmp_path):
    scan = lasting(10, tmp_path)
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
    assert_undisturbed_digits(batch, tmp_path)


def test_requeues_are_bounded_and_end_with_the_results_so_far(slurm, tmp_path):
    batch = Batch(slurm, tmp_path, ENDLESS, ENTWORM_REQUEUES="0")
    batch.wait_until_running()
    slurm("scancel", "--signal=USR1", batch.id)
    assert batch.outcome() == ("FAILED", 75, 0)
    assert "stopped by SIGUSR1" in batch.log.read_text() and entworm.load_results(batch.out).rows[0][1].updates
    assert (batch.out / "report.html").exists()


def test_a_launch_that_fails_before_any_work_is_tried_again(slurm, tmp_path):
    (tmp_path / "bin").mkdir()
    (flaky := tmp_path / "bin" / "entworm").write_text(
        f'#!/bin/bash\n[[ $SLURM_STEP_ID == 0 ]] && exit 15\nexec {shutil.which("entworm", path=PATH)} "$@"\n'
    )
    flaky.chmod(0o755)
    batch = Batch(slurm, tmp_path, SLAB, PATH=f"{flaky.parent}:{PATH}")
    assert batch.outcome() == ("COMPLETED", 0, 0)
    assert batch.log.read_text().count("failed before any work") == 1 and (batch.out / "report.html").exists()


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


def test_a_crash_on_healthy_nodes_is_not_requeued(slurm, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "chains").touch()
    assert Batch(slurm, tmp_path, SLAB).outcome() == ("FAILED", 1, 0)


def signal_the_tasks_alone():
    """Signal as Slurm does where it tracks processes by cgroups. Here it would signal their descendants too."""
    steps = [each for each in psutil.Process().children(recursive=True) if each.name() == "slurmstepd"]
    tasks = [task for step in steps if ".batch" not in " ".join(step.cmdline()) for task in step.children()]
    assert len(tasks) == 2
    for task in tasks:
        task.send_signal(signal.SIGUSR1)


@pytest.mark.parametrize("reach", ["the task", "all processes"])
def test_a_job_behind_a_wrapper_saves_at_a_signal_and_gathers_once(slurm, tmp_path, reach):
    batch = Batch(slurm, tmp_path, ENDLESS, PATH=f"{wrapper(tmp_path).parent}:{PATH}", ENTWORM_REQUEUES="0")
    batch.wait_until_running()
    time.sleep(1)
    tried = sum(chain.bins.updates for chain in snapshots(batch.out))
    signal_the_tasks_alone() if reach == "the task" else slurm("scancel", "--signal=USR1", batch.id)
    assert batch.outcome() == ("FAILED", 75, 0)
    _, gathered = batch.log.read_text().split("stopped by SIGUSR1")
    assert gathered.count("slab: kind renyi") == 1
    assert entworm.load_results(batch.out).rows[0][1].updates > tried


def test_an_array_of_seeds_is_merged_although_one_task_is_requeued(slurm, tmp_path):
    scan, out = lasting(2, tmp_path) | {"streams": 1}, tmp_path / "all seeds"
    job = write_job(tmp_path, slab=scan)
    said = slurm(SCRIPT.with_name("seeds.sh"), "2026-2027", job, out, "--ntasks=1", f"--chdir={tmp_path}")
    wait_for(lambda: checkpoint_files(out / "seed2027"))
    slurm("scancel", "--signal=USR1", f"{said.split()[3].rstrip(',')}_2")
    wait_for(lambda: time.sleep(0.5) or not slurm("squeue", "--noheader"))

    [(_, merged)] = entworm.load_results(out / "merged").rows
    assert merged.streams == [(2026, 0), (2027, 0)] and merged.updates == 2 * scan["stop"]["updates"]
    runs = [json.loads(entworm.load_results(out / f"seed{seed}").provenance["runs"]) for seed in (2026, 2027)]
    assert list(map(len, runs)) == [1, 2]
    entworm.run(write_job(tmp_path, seed=2027, slab=scan), tmp_path / "calm2")
    assert_same_digits(out / "seed2027", tmp_path / "calm2")


def scaled_down(scan):
    """Keep a scan's N_t and μ, on a small lattice and with few updates."""
    widths = {"ell": [1, 2, 3] if isinstance(scan["ell"], dict) else 3} if "ell" in scan else {}
    updates = 100_000 if scan.get("correlators") and "ell" in scan else 2000  # The map has far more entries to fill.
    return scan | widths | {"space": [8, 2], "streams": 1, "thermalise": 16, "stop": {"updates": updates}}


def test_the_papers_job_draws_every_figure_of_its_page_after_several_allocations(slurm, tmp_path):
    root = SCRIPT.parents[1]
    job, appendix = (yaml.safe_load((root / "jobs" / f"paper{n}.yaml").read_bytes()) for n in ("", "-algorithms"))
    job["scans"] |= {name: scan | {"nt": 5} for name, scan in appendix["scans"].items()}
    job["scans"] = {name: scaled_down(scan) for name, scan in job["scans"].items()}
    (tmp_path / "paper.yaml").write_text(yaml.safe_dump(job, sort_keys=False))
    batch = Batch(slurm, tmp_path, tmp_path / "paper.yaml")
    wait_for(lambda: time.sleep(0.5) or len(checkpoint_files(batch.out)) > 100)
    slurm("scancel", "--signal=USR1", batch.id)
    wait_for(lambda: time.sleep(0.5) or "allocation 2" in batch.log.read_text())
    assert (batch.out / "report.html").exists()
    for progress in ("points finished", "two-point: kind"):  # Each stage takes minutes.
        wait_for(lambda words=progress: time.sleep(0.5) or words in batch.log.read_text().split("allocation 2")[1])
    assert batch.outcome() == ("COMPLETED", 0, 1)

    rows = [line for line in (root / "docs" / "paper.md").read_text("utf-8").splitlines() if re.match(r"\| \d", line)]
    names = {name for row in rows for name in re.findall(r"`([\w-]+)`", row)}
    assert len(names) > 10 and not names - {path.stem for path in (batch.out / "figures").iterdir()}
