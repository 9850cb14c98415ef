"""`entworm.fit` makes the fits of a job's `fits` afterwards, on any results."""

from collections.abc import Mapping, Sequence
from typing import Any

from entworm.derived.points.survey import Survey
from entworm.derived.questions import fits
from entworm.derived.questions.entries import of_scans
from entworm.jobs.mapping import as_block
from entworm.jobs.questions import AskedFit
from entworm.results.results import Source, as_results


def fit(
    results: Source,
    observable: str,
    terms: Sequence[str | float],
    scan: str | None = None,
    where: Mapping[str, Any] | None = None,
    then: Mapping[str, str] | None = None,
    over: str | Sequence[str] | None = None,
) -> list[dict[str, Any]]:
    """Fit an observable to a sum of terms, with the full covariance.

    There is one fit for each combination of the variables, and of the keys given as lists, on which no term depends.
    Each is a dict of that combination, the estimates `c0`, `c1`, ..., and `chi2`, `dof`, `p_value` and `warning`.

    Args:
        results: `Results`, an output folder, or a list of what `measure` returns.
        observable: Its name, like `H`, or an expression like `log(susceptibility)`.
        terms: Expressions of the variables and the parameters, like `[1, "L", "log(L)"]`.
        scan: The scan to fit. By default the rows of all scans are taken.
        where: One value or a list of them for some names, like `{"L": [8, 12, 16]}` or `{"L": {"from": 8}}`.
        then: Further results, as expressions of the coefficients, like `{"root": "-c0/c1"}`.
        over: The names that one fit runs over, if those are not the ones on which the terms depend.
    """
    asked = as_block(AskedFit, observable=observable, terms=terms, scan=scan, where=where, then=then, over=over)
    results = as_results(results)
    entries = of_scans(Survey(results.rows, results.labels).scans, asked.scan)
    fits.check(asked, entries)
    return [each.row for each in fits.fits(asked, entries)]
