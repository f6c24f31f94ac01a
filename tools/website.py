"""Build the web edition in site/ with Sphinx, from the stored notebooks. Nothing is executed or fetched."""

import shutil
import sys
import tempfile
from pathlib import Path

from sphinx.cmd.build import build_main

ROOT = Path(__file__).parents[1]
MODULES = ["fitting", "design", "spectral", "filters", "gram", "data", "data.datasets", "matlab", "plots"]
MODULES += ["explorers", "exercises"]
CONFIGURATION = r"""
project = html_title = "dspteach"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx-mathjax-offline"]
html_theme = "furo"
html_show_copyright = html_show_sourcelink = html_copy_source = False
nb_execution_mode = "off"
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
default_role = "code"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_use_ivar = True


def escape_bars(app, what, name, thing, options, lines):
    # To reStructuredText, |H| outside a literal is a substitution.
    for i, line in enumerate(lines):
        parts = line.split("``")
        parts[::2] = [part.replace("|", r"\|") for part in parts[::2]]
        lines[i] = line if line.lstrip().startswith((">>>", "...")) else "``".join(parts)


def setup(app):
    app.connect("autodoc-process-docstring", escape_bars)
"""


def contents(caption: str, pattern: str) -> str:
    return f"\n```{{toctree}}\n:hidden:\n:glob:\n:caption: {caption}\n\n{pattern}\n```\n"


def gather(source: Path) -> None:
    """Lay out the README, the manual, the notebooks and a reference page for each module."""
    for folder in ("docs", "notebooks"):
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns(".*"))
    (source / "reference").mkdir()
    for module in MODULES:
        name = f"dspteach.{module}"
        page = f"{name}\n{'=' * len(name)}\n\n.. automodule:: {name}\n   :members:\n"
        (source / "reference" / f"{module}.rst").write_text(page)
    parts = {"Course": "notebooks/[0-9][0-9]_*", "Manual": "docs/*", "Reference": "reference/*"}
    index = (ROOT / "README.md").read_text("utf-8") + "".join(contents(*part) for part in parts.items())
    (source / "index.md").write_text(index, "utf-8")
    (source / "conf.py").write_text(CONFIGURATION)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        source, built = Path(scratch, "source"), Path(scratch, "out", "html")
        gather(source)
        status = build_main(["-q", "-W", "--keep-going", "-d", f"{scratch}/cache", str(source), str(built)])
        shutil.copytree(built, ROOT / "site", dirs_exist_ok=True)
    print("Sphinx reported problems." if status else "Open site/index.html")
    sys.exit(status)
