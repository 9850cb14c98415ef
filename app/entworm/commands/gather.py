"""`entworm gather`: from checkpoints to results.csv and results.h5. It takes no lock and changes no checkpoint."""

import errno
import logging
import os
from collections.abc import Callable
from pathlib import Path

from entworm import paths
from entworm.errors import InputError
from entworm.folder.history import History
from entworm.folder.holdings import Holdings
from entworm.jobs.job import Job
from entworm.paths import PathLike
from entworm.physics import bounds
from entworm.ranks.agreement import announce, hear
from entworm.ranks.alarm import Alarm
from entworm.ranks.gathering import analyse_on_all
from entworm.ranks.worker import Worker
from entworm.ranks.world import World
from entworm.results.results import Results
from entworm.waiting import waiting

log = logging.getLogger(__name__)


@waiting("gathering")
def gather(
    directory: PathLike | None = None, drop: float = 0.0, rebin: int = 1, out: PathLike | None = None
) -> Results:
    """Analyse what exists so far, without the first `drop` of each chain and in bins `rebin` times longer.

    The results are saved in `out`, or else in `directory` if that can be written to. `out` alone names both.
    """
    holdings, target = _open(directory, drop, rebin, out)
    analysed = [chains.analyse(drop, rebin, lambda: None) for chains in holdings.chains.values()]
    return _saved(holdings.results(analysed, drop, rebin), target)


def gather_together(
    world: World, directory: PathLike, drop: float = 0.0, rebin: int = 1, out: PathLike | None = None
) -> Results | None:
    """`gather`, shared among the ranks. Rank 0 gets the results."""
    if world.rank:
        hear(world)
        Worker(world, Alarm(), out=paths.anchored(directory)).work()
        hear(world)
        return None
    holdings, target = announce(world, lambda: _open(directory, drop, rebin, out))

    def lead() -> Results:
        analysed = analyse_on_all(world, Alarm(), list(holdings.chains.values()), drop, rebin, lambda: None)
        return _saved(holdings.results(analysed, drop, rebin), target)

    return announce(world, lead)


def gather_job(
    job: Job, history: History, drop: float = 0.0, rebin: int = 1, attend: Callable[[], None] = lambda: None
) -> Results:
    """`gather` for a job that need not be the folder's latest."""
    holdings = Holdings(history, job)
    analysed = [chains.analyse(drop, rebin, attend) for chains in holdings.chains.values()]
    return _saved(holdings.results(analysed, drop, rebin), history.out)


def _open(directory: PathLike | None, drop: float, rebin: int, out: PathLike | None) -> tuple[Holdings, Path]:
    """What to gather, and where to save it."""
    drop, rebin = (bounds.checked(name, bounds.numeric, x) for name, x in (("--drop", drop), ("--rebin", rebin)))
    if not 0 <= drop < 1:
        raise InputError(f"--drop is the fraction of each chain to leave out, from 0 up to 1, not {drop:g}")
    if rebin < 1 or rebin % 1:
        raise InputError(f"--rebin is the factor by which bins grow, a whole number of 1 or more, not {rebin}")
    given = [paths.anchored(path) for path in (directory, out) if path is not None]
    if not given:
        raise InputError("give the folder to gather")
    source, target = given[0], given[-1]
    holdings = Holdings(History(source))
    if os.path.realpath(source) != os.path.realpath(target):
        History(target).create_for_results()
    return holdings, target


def _saved(results: Results, folder: Path) -> Results:
    try:
        results.save(folder)
    except OSError as error:
        if error.errno not in (errno.EACCES, errno.EPERM, errno.EROFS):
            raise
        log.warning("entworm: the results are not saved in %s (%s); --out names another folder", folder, error.strerror)
    return results
