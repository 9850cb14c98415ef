"""The studies' folder holds what its page shows."""

import re
from pathlib import Path

STUDIES = Path(__file__).parents[1] / "analysis"


def test_the_pictures_are_those_that_the_page_shows():
    links = re.findall(r"\]\((\S+\.png)\)", (STUDIES / "README.md").read_text(encoding="utf-8"))
    assert set(STUDIES.rglob("figures/*")) == {STUDIES / link for link in links}
