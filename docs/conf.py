"""The manual as a site: `make site`. Its source is the repository, so that links work there and here alike."""

import re
import shutil
from pathlib import Path
from typing import Any

import entworm

ROOT = Path(__file__).parent.parent

project, release = "entworm", entworm.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
root_doc = "README"
include_patterns = ["README.md", "docs/*.md", "analysis/README.md"]
myst_heading_anchors = 3
default_role = "literal"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
html_theme, html_title = "furo", f"entworm {release}"
html_show_copyright = False


def add_navigation(_: Any, name: str, source: list[str]) -> None:
    """The pages in the order of the README's table, and then any that it lacks."""
    if name == root_doc:
        listed = re.findall(r"^\| \[[^]]*\]\(([\w/]+\.md)\)", source[0], re.MULTILINE)
        pages = dict.fromkeys([*listed, *sorted(f"docs/{path.name}" for path in ROOT.glob("docs/*.md"))])
        source[0] += "\n".join(["\n```{toctree}", ":hidden:", *pages, "```\n"])


def add_index(app: Any, error: Exception | None) -> None:
    if not error:
        shutil.copy(app.outdir / "README.html", app.outdir / "index.html")


def setup(app: Any) -> None:
    app.connect("source-read", add_navigation)
    app.connect("build-finished", add_index)
