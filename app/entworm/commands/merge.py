"""`entworm merge` makes one result from the chains of several folders, of any seeds."""

import os
from collections.abc import Iterable

from entworm import paths
from entworm.commands.gather import gather
from entworm.errors import require_posix
from entworm.folder import merging
from entworm.folder.history import History
from entworm.folder.lock import Lock
from entworm.paths import PathLike
from entworm.results.results import Results
from entworm.waiting import waiting


@waiting("merging")
def merge(dirs: Iterable[PathLike] | PathLike, out: PathLike) -> Results:
    """Copy every chain in `dirs` to `out`, and gather it. Of two copies of a chain the longer serves.

    The inputs are only read. A merge that was cut short can be run again.
    """
    require_posix()
    sources = [History(paths.anchored(each)) for each in ([dirs] if isinstance(dirs, str | os.PathLike) else dirs)]
    target = History(paths.anchored(out))
    sources = merging.with_runs(sources)
    merging.check_folders(sources, target)
    target.create()
    with Lock(target.lock):
        merging.merge_into(target, sources)
        return gather(target.out)
