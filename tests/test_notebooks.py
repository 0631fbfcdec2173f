import nbformat
import pytest
from nbclient import NotebookClient

from tests.support.processes import ROOT, environment


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
@pytest.mark.lengthy
def test_a_notebook_is_stored_clean_and_runs_to_its_plots(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    NotebookClient(notebook, timeout=300).execute(cwd=tmp_path, env=environment(TMPDIR=str(tmp_path)))
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    assert (
        sum(
            output.output_type == "execute_result" and "Bokeh" in output.data.get("text/html", "") for output in outputs
        )
        >= 2
    )
