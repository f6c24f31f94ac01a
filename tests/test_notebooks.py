"""What every stored notebook must hold, and that its folded solutions run."""

import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

FOLDER = Path(__file__).parents[1] / "notebooks"
PATHS = sorted(FOLDER.glob("*.ipynb"))
each_notebook = pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", [])]


def printed(cell):
    return "".join(output.get("text", "") for output in cell.outputs)


def test_the_course_is_numbered_without_gaps():
    assert [path.name[:2] for path in PATHS] == [f"{n:02}" for n in range(21)]


@each_notebook
def test_is_stored_executed_small_and_without_widget_state(path):
    text, notebook = path.read_text("utf-8"), nbformat.read(path, 4)
    nbformat.validate(notebook)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    outputs = [output for cell in code for output in cell.outputs]
    assert not [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"]
    assert path.stat().st_size < 600_000
    assert "jupyter.widget" not in text and "site-packages" not in text
    assert "A still picture" in text


@each_notebook
def test_has_three_exercises_with_folded_solutions(path):
    notebook = nbformat.read(path, 4)
    solutions = tagged(notebook, "solution")
    assert len(solutions) >= 3 and tagged(notebook, "exercise")
    assert solutions == [cell for cell in notebook.cells if "<summary>Solution" in cell.source]
    for cell in solutions:
        assert cell.cell_type == "markdown"
        assert cell.source.startswith("<details>") and cell.source.endswith("</details>")
    assert len(tagged(notebook, "check")) == len(tagged(notebook, "exercise"))
    assert {printed(cell) for cell in tagged(notebook, "check")} == {"Not answered yet.\n"}


@each_notebook
def test_solutions_run_and_satisfy_the_self_checks(path):
    notebook = nbformat.read(path, 4)
    cells, waiting = [], []
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        if "check" in tags:
            waiting.append(cell)
        elif "solution" in tags:
            blocks = re.findall(r"```python\n(.*?)```", cell.source, re.S)
            cells += [*map(nbformat.v4.new_code_cell, blocks), *waiting]
            waiting = []
        else:
            cells.append(cell)
    assert not waiting
    notebook.cells = cells
    NotebookClient(notebook, store_widget_state=False).execute()
    assert {printed(cell) for cell in tagged(notebook, "check")} == {"Correct.\n"}


@each_notebook
def test_links_lead_somewhere_and_to_both_neighbours(path):
    prose = [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "markdown"]
    links = re.findall(
        r"\[([^\[\]]*)\]\(([^)\s]+)\)", re.sub(r"\$[^$]+\$|```.*?```", "", "\n".join(prose), flags=re.S)
    )
    for text, target in links:
        if not target.startswith("https://"):
            assert FOLDER / target in PATHS, target
            assert re.findall(r"\b\d\d\b", text)[:1] in ([], [target[:2]]), text
    here = PATHS.index(path)
    for neighbour in PATHS[max(here - 1, 0) : here + 2]:
        assert neighbour == path or f"({neighbour.name})" in prose[0]
