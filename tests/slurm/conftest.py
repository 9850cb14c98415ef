"""A throwaway one-node Slurm. It needs root, and lives in a network namespace that has only loopback."""

import os
import secrets
import shutil
import socket
import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path

import pytest

from launching import PATH, wait_for

PROGRAMS = ("ip", "munged", "nsenter", "sbatch", "slurmctld", "slurmd", "unshare")


class Slurm:
    def __init__(self, folder, namespace):
        self.env = {name: value for name, value in os.environ.items() if not name.startswith(("SLURM", "SBATCH"))}
        self.env |= {"SLURM_CONF": str(folder / "slurm.conf"), "PATH": PATH}
        self.enter = ["nsenter", f"--net=/proc/{namespace}/ns/net"]

    def __call__(self, *command, env=None, check=True):
        done = subprocess.run(
            [*self.enter, *map(str, command)], env=self.env | (env or {}), capture_output=True, text=True, timeout=60
        )
        assert not (check and done.returncode), done.stderr
        return done.stdout.strip()


def settings(folder):
    host = socket.gethostname().partition(".")[0]
    return {
        "ClusterName": "throwaway",
        "SlurmctldHost": f"{host}(127.0.0.1)",
        "SlurmUser": "root",
        # A requeued job waits until its old credential has expired, by default for two minutes.
        "AuthInfo": f"socket={folder}/munge.socket,cred_expire=5",
        "StateSaveLocation": folder / "state",
        "SlurmdSpoolDir": folder / "spool",
        "SlurmctldPidFile": folder / "slurmctld.pid",
        "SlurmdPidFile": folder / "slurmd.pid",
        "ProctrackType": "proctrack/linuxproc",
        "SelectType": "select/cons_tres",
        "SelectTypeParameters": "CR_CPU",
        "SchedulerParameters": "sched_interval=2,bf_interval=2",
        "SlurmdParameters": "config_overrides",
        "MailProg": shutil.which("true"),
        "MpiDefault": "pmi2",
        "NodeName": f"{host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=4096",
        "PartitionName": "all Nodes=ALL Default=YES State=UP",
    }


@pytest.fixture(scope="session")
def slurm():
    if os.geteuid() or not all(map(shutil.which, PROGRAMS)):
        pytest.fail("needs root and, on Debian, the packages slurm-wlm, munge and iproute2", pytrace=False)
    with ExitStack() as cleanup:
        # Not under pytest's folder: a socket's path must be short, and munged wants it open to all.
        folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="slurm-")))
        folder.chmod(0o755)
        (folder / "slurm.conf").write_text("".join(f"{key}={value}\n" for key, value in settings(folder).items()))
        (folder / "munge.key").touch(0o600)
        (folder / "munge.key").write_bytes(secrets.token_bytes(128))

        def start(*command, **options):
            process = cleanup.enter_context(subprocess.Popen(list(map(str, command)), **options))
            cleanup.callback(process.terminate)
            return process

        holder = start("unshare", "--net", "sh", "-c", "echo inside; exec sleep infinity", stdout=subprocess.PIPE)
        assert holder.stdout.readline() == b"inside\n"
        slurm = Slurm(folder, holder.pid)
        slurm("ip", "link", "set", "lo", "up")
        # The resolver offers no IPv4 address to a host that has only 127.0.0.1.
        slurm("ip", "address", "add", "127.0.0.2/8", "dev", "lo")

        files = {"socket": "socket", "key-file": "key", "pid-file": "pid", "seed-file": "seed"}
        options = [f"--{option}={folder}/munge.{suffix}" for option, suffix in files.items()]
        munge = start(*slurm.enter, "munged", "--foreground", "--origin=127.0.0.1", *options)
        wait_for((folder / "munge.socket").exists, munge)
        for daemon in ("slurmctld", "slurmd"):
            process = start(*slurm.enter, daemon, "-D", env=slurm.env)
        wait_for(lambda: slurm("sinfo", "--noheader", "--format=%t", check=False) == "idle", process)
        yield slurm
        slurm("scancel", "--partition=all")
        wait_for(lambda: not slurm("squeue", "--noheader"))
