"""The studies' folder holds what its page shows."""

import csv
import re
from pathlib import Path

import pytest

from entworm.commands.loading import load_job
from entworm.derived.sheets import flatten, read_sheet
from entworm.derived.topics.critical import slab_coefficient
from surveys import made_up, survey

STUDIES = Path(__file__).parents[1] / "analysis"


def test_the_pictures_are_those_that_the_page_shows():
    links = re.findall(r"\]\((\S+\.png)\)", (STUDIES / "README.md").read_text(encoding="utf-8"))
    assert set(STUDIES.rglob("figures/*")) == {STUDIES / link for link in links}


def test_the_slab_coefficients_follow_from_the_kept_estimates_of_the_whole_job():
    tables = STUDIES / "critical" / "tables"
    with (tables / "results.csv").open(encoding="utf-8") as file:
        measured = {row["point"]: row for row in csv.DictReader(file) if row["observable"] == "dH"}
    points = {point.key: point for point in load_job(STUDIES.parent / "jobs" / "critical.yaml").by_point}
    assert points.keys() == measured.keys()
    slabs = [made_up(points[key], {"dH": float(row["value"])}, float(row["error"])) for key, row in measured.items()]
    for found, kept in zip(slab_coefficient(survey(slabs)), read_sheet(tables / "slab_coefficient.csv"), strict=True):
        for column in ("coefficient", "coefficient_error", "coefficient_systematic"):
            assert flatten(found)[column] == pytest.approx(kept[column], rel=1e-3)
