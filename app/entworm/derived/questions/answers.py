"""Each fit and figure that a job names becomes a table, with its plot and its section of the page."""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from entworm.derived.description import Plot, Topic
from entworm.derived.points.survey import Row, Survey
from entworm.derived.questions import figures, fits
from entworm.derived.questions.entries import GEOMETRY, Entry, names_in, of_scans, varying
from entworm.derived.tables import Tables
from entworm.derived.topics import PLOTS, TOPICS
from entworm.jobs.job import Job, questions_of
from entworm.jobs.questions import AskedFigure, AskedFit, Questions
from entworm.observables.names import names_of
from entworm.physics.bounds import Refusal, checked, suggestion
from entworm.results.point_result import PointResult
from entworm.results.results import Results
from entworm.results.scans import Scan, scans_of
from entworm.statistics.estimate import Estimate

RESERVED = {"two_point", *(plot.name for plot in PLOTS), *(topic.sketch for topic in TOPICS)}


@dataclass(frozen=True, eq=False)
class Answer:
    topic: Topic
    rows: list[Row]
    plot: Plot | None = None  # There is none while nothing has been measured.
    drawn: list[Row] = field(default_factory=list)  # These rows go into the plot.


def asked_in(results: Results) -> Questions:
    """Give the questions of the job behind these results. Of merged jobs, the first to use a name keeps it."""
    provenance = results.provenance
    texts = json.loads(provenance["jobs"]) if "jobs" in provenance else [provenance.get("job", "")]
    asked = [questions_of(text) for text in reversed(texts) if text]
    return Questions.model_construct(
        fits={name: fit for each in asked for name, fit in each.fits.items()},
        figures={name: figure for each in asked for name, figure in each.figures.items()},
    )


def answers(questions: Questions, survey: Survey, tables: Tables) -> Iterator[Answer]:
    """Answer the figures, and then the fits. A scan that has no results yet gives an empty table."""
    for name, figure in questions.figures.items():
        about = f"The job asks for `{figure.y}` against `{figure.x}`."
        topic = Topic(f"figure_{name}", name, lambda _: (), about, "results for its points")
        if figure.scan and figure.scan not in survey.scans:
            yield Answer(topic, [])
            continue
        plot, rows = figures.plot(name, figure, *data_of(figure, questions, survey.scans, lambda: tables))
        yield Answer(topic, rows, plot if rows else None, rows)
    for name, fit in questions.fits.items():
        about = f"The fit is `{fits.formula(fit)}`, with the full covariance of the data."
        topic = Topic(f"fit_{name}", f"The fit {name}", lambda _: (), about, "results for its points")
        found = fits_named(name, questions, survey.scans)
        yield Answer(topic, [each.row for each in found], *(fits.plot(topic.table, found) if found else ()))


def fits_named(name: str, questions: Questions, scans: Mapping[str, Scan]) -> list[fits.OneFit]:
    fit = questions.fits[name]
    return list(fits.fits(fit, fitted_entries(name, questions, scans))) if fit.scan in ("", *scans) else []


def fitted_entries(name: str, questions: Questions, scans: Mapping[str, Scan]) -> list[Entry]:
    """Give the data of a fit: the rows of its scan, or the coefficients of a fit that stands before it."""
    fit, earlier = questions.fits[name], list(questions.fits)[: list(questions.fits).index(name)]
    if not fit.table:
        return of_scans(scans, fit.scan)
    if (table := fit.table if fit.table in earlier else fit.table.removeprefix("fit_")) not in earlier:
        raise Refusal("table", f"must name a fit that stands before this one, and {fit.table[:40]!r} does not")
    return [each.entry for each in fits_named(table, questions, scans)]


def data_of(
    figure: AskedFigure, questions: Questions, scans: Mapping[str, Scan], tables: Callable[[], Tables] | None
) -> tuple[list[Entry], str]:
    """Find the entries that hold the figure's `y`, and its label. Without `tables`, those of a topic are made up."""
    entries = of_scans(scans, figure.scan)
    names = checked("y", names_in, figure.y)
    fit_names = {f"fit_{name}": fit for name, fit in questions.fits.items()}
    topics = {topic.table: topic for topic in TOPICS}
    table = f"fit_{figure.table}" if figure.table in questions.fits else figure.table
    if not table:
        observables = {name for point in {entry.point for entry in entries} if point for name in names_of(point)}
        unknown = [name for name in names if all(entry.without_estimates().value(name) is None for entry in entries)]
        is_measured = any(name in entry.estimates for entry in entries for name in names) or observables & {*names}
        if is_measured or "[" in figure.y or not unknown:
            return entries, ""
        having = [
            name
            for name, fit in fit_names.items()
            if figure.scan in ("", fit.scan) and {*unknown} & {*fit.then, *(f"c{i}" for i in range(len(fit.terms)))}
        ]
        if len(having) > 1 or (not having and {*unknown} & {*figures.COMMON}):
            example = (having or ["maxwell"])[0]
            raise Refusal("y", f"several tables have {unknown[0]}; name one with `table` or --table, like {example}")
        if not (table := having[0] if having else getattr(figures.topic_with(unknown), "table", "")):
            return entries, ""
    if table in fit_names:
        return [each.entry for each in fits_named(table.removeprefix("fit_"), questions, scans)], ""
    if table not in topics:
        raise Refusal("table", f"there is no table {table[:40]!r}; {suggestion(table, [*fit_names, *topics])}")
    topic = topics[table]
    if tables is None:
        own = dict.fromkeys((*figures.columns_of(topic), *figures.COMMON), 1.0)
        return [Entry(e.axes, e.parameters, own | e.cells, {}, e.point, e.variables) for e in entries], ""
    return figures.of_table(topic, tables()[table], entries, figure.scan), figures.label_of(topic, figure.y)


def _made_up_scans(job: Job) -> dict[str, Scan]:
    wanted = [fit.observable for fit in job.questions.fits.values()]
    wanted += [text for figure in job.questions.figures.values() for text in (figure.x, figure.y)]
    made_up = {}
    for point in job.by_point:
        names = names_of(point)
        if point.resolve:  # Which sectors will be seen is not known yet.
            names = [*names, *(text for text in wanted if re.fullmatch(r"(H|p1|pr)\[-?\d+\]", text))]
        made_up[point] = PointResult(point, {name: Estimate(0.5, 0.01) for name in names})
    return scans_of([(row.scan, made_up[row.point]) for row in job.rows], [row.labels for row in job.rows])


def planned_fits(job: Job) -> Iterator[str]:
    """Say for each fit of a valid job how its points will be shared out."""
    scans = _made_up_scans(job)
    for name, asked in job.questions.fits.items():
        places, members = zip(*fits.combinations(asked, fitted_entries(name, job.questions, scans)), strict=True)
        sizes = sorted({len(each) for each in members})
        points = " to ".join(map(str, dict.fromkeys((sizes[0], sizes[-1])))) + (" point" if sizes == [1] else " points")
        each = f", one for each {' and '.join(varying(places))}" if len(places) > 1 else ""
        yield f"{name}: {len(places)} {'fits' if each else 'fit'} of {points}{each}"


def check_job(job: Job) -> None:
    """Refuse the fits and figures that the job could not give. They are tried on made-up results of its points."""
    scans = _made_up_scans(job)
    # Which values these columns of the tables will have is not known yet.
    derived = {*figures.COMMON, *(column for topic in TOPICS for column in figures.columns_of(topic))}
    derived -= {name for entry in of_scans(scans) for name in (*entry.cells, *GEOMETRY)}
    for kind, questions in (("fits", job.questions.fits), ("figures", job.questions.figures)):
        for name, asked in questions.items():
            try:
                if isinstance(asked, AskedFit):
                    fits.check(asked, fitted_entries(name, job.questions, scans))
                elif name.lower() in map(str.lower, RESERVED) or name.lower().startswith(("scan_", "fit_")):
                    raise Refusal("", "is the name of one of the report's own figures; choose another")
                else:
                    known = {key: values for key, values in asked.where.items() if key not in derived}
                    figures.check(
                        asked.model_copy(update={"where": known}), data_of(asked, job.questions, scans, None)[0]
                    )
            except Refusal as refusal:
                raise Refusal(f"{kind}.{name}.{refusal.args[0]}".rstrip("."), refusal.cause) from None
