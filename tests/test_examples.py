"""The chapter and the notebook in examples/."""

import re
import runpy

import nbformat
from nbclient import NotebookClient

from tests.tools import ROOT, program


def test_the_chapter_builds_with_nothing_off_the_page(tmp_path):
    program("pdflatex")
    runpy.run_path(str(ROOT / "examples" / "chapter" / "build.py"))["build"](tmp_path)
    log = (tmp_path / "chapter.log").read_text(errors="replace")
    assert "Output written on chapter.pdf" in log
    assert not re.findall(r"^Overfull.*|.*undefined.*|.*multiply.defined.*", log, re.MULTILINE)
    inputs = re.findall(r"\\input\{(.*?)\}", (tmp_path / "chapter.tex").read_text())
    assert sorted([*inputs, "chapter"]) == sorted(path.stem for path in tmp_path.glob("*.tex"))


def test_the_notebook_runs_and_displays_mathematics():
    notebook = nbformat.read(ROOT / "examples" / "tour.ipynb", as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": ROOT / "examples"}}).execute()
    outputs = [o.get("data", {}) for cell in notebook.cells for o in cell.get("outputs", [])]

    def shown(kind):
        return "".join(output.get(kind, "") for output in outputs)

    assert "f[x_0,x_1] &=" in shown("text/markdown")
    assert "621861293/1215000000" in shown("text/plain")
    assert "0.109153510950129" in shown("text/latex")
    assert sum("image/png" in output for output in outputs) == 2
