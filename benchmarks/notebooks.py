"""Time and peak memory of each Run All on one core (Linux only): `python benchmarks/notebooks.py`."""

import os
from pathlib import Path
from time import perf_counter

import nbformat
from nbclient import NotebookClient

PEAK = "import resource; print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)"

if __name__ == "__main__":
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    for path in sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb")):
        notebook = nbformat.read(path, 4)
        notebook.cells.append(nbformat.v4.new_code_cell(PEAK))
        start = perf_counter()
        NotebookClient(notebook, extra_arguments=["--log-level=ERROR"]).execute()
        print(f"{path.stem:32}{perf_counter() - start:5.1f} s {int(notebook.cells[-1].outputs[0].text):5} MB")
