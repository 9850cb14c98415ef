"""A throwaway Slurm with two nodes. It needs root, and no packet leaves its network namespaces.

The controller has a namespace with a bridge. Each node has its own network, host name, processes, cache and $TMPDIR.
"""

import os
import secrets
import shutil
import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path

import pytest

from launching import PATH, kill, wait_for

PROGRAMS = ("ip", "munged", "nsenter", "sbatch", "slurmctld", "slurmd", "unshare")
ADDRESSES = {"head": "10.77.0.1", "node1": "10.77.0.11", "node2": "10.77.0.12"}
NODES = ("node1", "node2")


class Slurm:
    def __init__(self, folder, cleanup):
        self.folder, self._cleanup, self._hosts = folder, cleanup, {}
        self.env = {name: value for name, value in os.environ.items() if not name.startswith(("SLURM", "SBATCH"))}
        self.env |= {"SLURM_CONF": str(folder / "slurm.conf"), "PATH": PATH}
        self.env |= {"TMPDIR": str(folder / "local"), "NUMBA_CACHE_DIR": str(folder / "local" / "cache")}
        self.env |= {"UCX_TLS": "tcp,self", "FI_PROVIDER": "tcp"}  # the nodes must not find their shared memory
        (folder / "local").mkdir()
        (folder / "hosts").write_text("127.0.0.1 localhost\n" + "".join(f"{a} {n}\n" for n, a in ADDRESSES.items()))
        self._write_settings()

    def __call__(self, *command, env=None, check=True, on="head"):
        done = subprocess.run(
            self._entering(on, command), env=self.env | (env or {}), capture_output=True, text=True, timeout=60
        )
        assert not (check and done.returncode), done.stderr
        return done.stdout.strip()

    def start(self):
        self._make_host("head")
        self("ip", "link", "add", "name", "switch", "up", "type", "bridge")
        self("ip", "address", "add", f"{ADDRESSES['head']}/24", "dev", "switch")
        (self.folder / "munge.key").touch(0o600)
        (self.folder / "munge.key").write_bytes(secrets.token_bytes(128))
        files = {"socket": "socket", "key-file": "key", "pid-file": "pid", "seed-file": "seed"}
        options = [f"--{option}={self.folder}/munge.{suffix}" for option, suffix in files.items()]
        munge = self._daemon("head", "munged", "--foreground", "--origin=127.0.0.1", *options)
        wait_for((self.folder / "munge.socket").exists, munge)
        self._daemon("head", "slurmctld", "-D")
        for node in NODES:
            self.boot(node)
        self.wait_until_idle()

    def boot(self, node):
        holder = self._make_host(node)
        self("ip", "link", "add", "name", node, "type", "veth", "peer", "name", "eth0", "netns", holder.pid)
        self("ip", "link", "set", node, "master", "switch", "up")
        self("ip", "address", "add", f"{ADDRESSES[node]}/24", "dev", "eth0", on=node)
        self("ip", "link", "set", "eth0", "up", on=node)
        self._daemon(node, "slurmd", "-D", "-N", node)

    def lose(self, node):
        """As at a power cut: its network falls silent, and then every process on it ends."""
        self("ip", "link", "delete", node)
        kill(self._hosts.pop(node))

    def configure(self, **changes):
        self._write_settings(**changes)
        self("scontrol", "reconfigure")
        shown = self("scontrol", "show", "config").replace(" ", "").splitlines()
        assert all(f"{key}={value}" in shown for key, value in changes.items())

    def state(self, node):
        return self("sinfo", "--noheader", f"--nodes={node}", "--format=%t", check=False)

    def wait_until_idle(self):
        wait_for(lambda: all(self.state(node) == "idle" for node in NODES))

    def _make_host(self, name):
        """Its namespaces last as long as the process that is returned. Its local disk outlasts a reboot."""
        (self.folder / name).mkdir(exist_ok=True)
        setup = (
            f"hostname {name} && ip link set lo up && mount --bind {self.folder}/hosts /etc/hosts && "
            f"mount --bind {self.folder}/{name} {self.folder}/local && echo inside && "
            "while :; do sleep 1000; done"  # a shell reaps the orphans of the namespace
        )
        own_processes = ["--pid", "--fork", "--kill-child", "--mount-proc"] if name in NODES else []
        command = ["unshare", "--net", "--uts", "--mount", *own_processes, "bash", "-c", setup]
        self._hosts[name] = holder = self._spawn(command, stdout=subprocess.PIPE)
        assert holder.stdout.readline() == b"inside\n"
        return holder

    def _entering(self, host, command):
        pid = self._hosts[host].pid
        processes = [f"--pid=/proc/{pid}/ns/pid_for_children"] if host in NODES else []
        return ["nsenter", f"--target={pid}", "--net", "--uts", "--mount", *processes, *map(str, command)]

    def _daemon(self, host, *command):
        return self._spawn(self._entering(host, command), env=self.env)

    def _spawn(self, command, **options):
        process = self._cleanup.enter_context(subprocess.Popen(command, **options))
        self._cleanup.callback(kill, process)
        return process

    def _write_settings(self, **changes):
        folder = self.folder
        settings = {
            "ClusterName": "throwaway",
            "SlurmctldHost": "head",
            "SlurmUser": "root",
            # A requeued job waits until its old credential has expired, by default for two minutes.
            "AuthInfo": f"socket={folder}/munge.socket,cred_expire=5",
            "StateSaveLocation": folder / "state",
            "SlurmdSpoolDir": folder / "local" / "spool",
            "SlurmctldPidFile": folder / "slurmctld.pid",
            "SlurmdPidFile": folder / "local" / "slurmd.pid",
            "ProctrackType": "proctrack/linuxproc",
            "SelectType": "select/cons_tres",
            "SelectTypeParameters": "CR_CPU",
            "SchedulerParameters": "sched_interval=2,bf_interval=2",
            "SlurmdParameters": "config_overrides",
            "SlurmdTimeout": 15,
            "KillWait": 10,
            "ReturnToService": 2,
            "MailProg": shutil.which("true"),
            "MpiDefault": "pmi2",
            "NodeName": f"{','.join(NODES)} CPUs=1 RealMemory=4096",
            "PartitionName": "all Nodes=ALL Default=YES State=UP",
        }
        (folder / "slurm.conf").write_text("".join(f"{key}={value}\n" for key, value in (changes | settings).items()))


@pytest.fixture(scope="session")
def cluster():
    if os.geteuid() or not all(map(shutil.which, PROGRAMS)):
        pytest.fail("needs root and, on Debian, the packages slurm-wlm, munge and iproute2", pytrace=False)
    with ExitStack() as cleanup:
        # Not under pytest's folder: a socket's path must be short, and munged wants it open to all.
        folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="slurm-")))
        folder.chmod(0o755)
        slurm = Slurm(folder, cleanup)
        slurm.start()
        yield slurm


@pytest.fixture
def slurm(cluster):
    cluster.configure(KillOnBadExit=1)
    yield cluster
    cluster("scancel", "--partition=all")
