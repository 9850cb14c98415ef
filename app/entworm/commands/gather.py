"""`entworm gather` turns checkpoints into results.csv and results.h5. It takes no lock and changes no checkpoint."""

import errno
import logging
import os
from pathlib import Path

from entworm import paths
from entworm.errors import InputError
from entworm.folder.contents import FolderContents, save
from entworm.folder.history import History
from entworm.paths import PathLike
from entworm.physics import bounds
from entworm.ranks.agreement import announcing, await_announcement
from entworm.ranks.alarm import Alarm
from entworm.ranks.dispatcher import gather_on_all
from entworm.ranks.orders import Analyse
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
    contents, target = _open(directory, drop, rebin, out)
    orders = (Analyse(chains, contents.drop_of(part, drop), rebin) for part, chains in contents.chains.items())
    analysed = [order.carry_out(lambda _: None) for order in orders]
    return _saved(contents.results(analysed, drop, rebin), target)


def gather_together(
    world: World, directory: PathLike, drop: float = 0.0, rebin: int = 1, out: PathLike | None = None
) -> Results | None:
    """Share the work of `gather` among the ranks. Rank 0 gets the results."""
    if world.rank:
        await_announcement(world)
        Worker(world, Alarm(), out=paths.anchored(directory)).work()
        await_announcement(world)
        return None
    with announcing(world):
        contents, target = _open(directory, drop, rebin, out)
    with announcing(world):
        return _saved(gather_on_all(world, Alarm(), contents, drop, rebin, lambda: None), target)


def _open(directory: PathLike | None, drop: float, rebin: int, out: PathLike | None) -> tuple[FolderContents, Path]:
    """Check the options, and give what there is to gather and where to save it."""
    drop, rebin = (bounds.checked(name, bounds.numeric, x) for name, x in (("--drop", drop), ("--rebin", rebin)))
    if not 0 <= drop < 1:
        raise InputError(f"--drop is the fraction of each chain to leave out, from 0 up to 1, not {drop:g}")
    if rebin < 1 or rebin % 1:
        raise InputError(f"--rebin is the factor by which bins grow, a whole number of 1 or more, not {rebin}")
    given = [paths.anchored(path) for path in (directory, out) if path is not None]
    if not given:
        raise InputError("give the folder to gather")
    source, target = given[0], given[-1]
    contents = FolderContents(History(source))
    if os.path.realpath(source) != os.path.realpath(target):
        History(target).create_for_results()
    return contents, target


def _saved(results: Results, folder: Path) -> Results:
    try:
        save(results, folder)
    except OSError as error:
        if error.errno not in (errno.EACCES, errno.EPERM, errno.EROFS):
            raise
        log.warning("entworm: the results are not saved in %s (%s); --out names another folder", folder, error.strerror)
    return results
