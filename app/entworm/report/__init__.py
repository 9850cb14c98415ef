"""Tables, figures and the HTML page. `entworm.report(DIR)` writes them: see the function `report` below."""

import sys
from pathlib import Path
from types import ModuleType

from entworm import paths
from entworm.aliases import keep_children
from entworm.paths import PathLike
from entworm.waiting import waiting


@waiting("writing the report")
def report(directory: PathLike, out: PathLike | None = None) -> Path:
    """Write tables/, figures/ and report.html beside the results, or else into `out`; return the page's path."""
    # Imported late, so that the package's small modules load without the plotting library.
    from entworm.folder.history import History
    from entworm.report.publish import publish
    from entworm.results.results import load_results

    source, directory = paths.anchored(directory), paths.anchored(directory if out is None else out)
    results = load_results(source)
    if directory.resolve() != source.resolve():
        History(directory).create_for_results()
    paths.make_folder(directory, str(directory))
    return publish(results, directory)


class _Callable(ModuleType):
    """`entworm.report(DIR)` works like the other commands, although the name is this package's."""

    __call__ = staticmethod(report)


sys.modules[__name__].__class__ = _Callable
keep_children(__name__)
