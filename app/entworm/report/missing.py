"""What else the report could show, for the models that the job has."""

from collections.abc import Iterator

from entworm.derived.description import Topic
from entworm.derived.points.survey import Survey
from entworm.derived.topics import TOPICS
from entworm.report.markup import folded, grid, prose


def missing_section(absent: list[Topic], survey: Survey) -> Iterator[str]:
    begun = [
        {"result": topic.title, "needs": "<br>".join(map(prose, needs))}
        for topic in TOPICS
        if (needs := dict.fromkeys(topic.lacks(survey)))
    ]
    further = [
        {"result": topic.title, "needs": prose(topic.needs)}
        for topic in absent
        if any(map(topic.suits, survey.results))
    ]
    yield '<h2 id="missing">What is missing</h2><div class="needs">'
    yield grid(begun) if begun else "<p>Nothing that the job has begun lacks a run.</p>"
    if further:
        yield folded(f"{len(further)} more results that this model could give", grid(further))
    yield "</div>"
