"""What else the report could show, for the models that the job has."""

from collections.abc import Iterator

from entworm.derived.points.survey import Survey
from entworm.derived.topics import REGULAR_ONLY, TOPICS, Topic
from entworm.physics.point import Point
from entworm.report.markup import folded, grid, prose

CONSERVED = {
    "charge_sectors",
    "charge_variance",
    "ensembles",
    "chemical_potential",
    "asymmetry",
}  # need the U(1) symmetry
CHARGED = CONSERVED | {"mass_source", "spectrum", "two_point", "algorithms", "dH_mu", "curves", "peaks"}
CHARGED |= {"mixed_derivative", "mu_integral", "maxwell", "maxwell_deviation", "charge_density"}
CRITICAL_SLABS = {"slab_coefficient", "slab_limit"}


def is_possible(topic: Topic, point: Point) -> bool:
    """Whether more runs of this model, in this dimension, could give the table."""
    model = point.model
    if topic.table in REGULAR_ONLY and not point.is_regular:
        return False
    if topic.table in CRITICAL_SLABS:
        return len(point.space) == 2 and not any(model.sources)
    if topic.table in CONSERVED and model.charged_source:
        return False
    return model.is_charged or topic.table not in CHARGED


def section(absent: list[Topic], survey: Survey) -> Iterator[str]:
    begun = [
        {"result": topic.title, "needs": "<br>".join(map(prose, needs))}
        for topic in TOPICS
        if (needs := dict.fromkeys(topic.lacks(survey)))
    ]
    further = [
        {"result": topic.title, "needs": prose(topic.needs)}
        for topic in absent
        if any(is_possible(topic, point) for point in survey.results)
    ]
    yield '<h2 id="missing">What is missing</h2><div class="needs">'
    yield grid(begun) if begun else "<p>Nothing that the job has begun lacks a run.</p>"
    if further:
        yield folded(f"{len(further)} more results that this model could give", grid(further))
    yield "</div>"
