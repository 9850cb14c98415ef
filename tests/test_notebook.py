"""The example notebook, run as it stands."""

from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient


@pytest.mark.long
def test_the_notebook_runs_and_ends_in_a_figure(tmp_path):
    notebook = nbformat.read(Path(__file__).parent.parent / "examples" / "first_steps.ipynb", 4)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [output["data"] for cell in notebook.cells for output in cell.get("outputs", []) if "data" in output]
    assert "<table>" in shown[0]["text/html"]
    assert sum("image/png" in each for each in shown) == 2 and "image/png" in shown[-1]
