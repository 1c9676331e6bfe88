"""Compiling with real pdflatex."""

import re
import subprocess

from tests.tools import program

PACKAGES = r"\usepackage{amsmath,amssymb,booktabs}"


def book(*fragments, preamble=r"\documentclass{article}"):
    """A plain document that holds the fragments, as an author's would."""
    plots = r"\usepackage{pgfplots}" * any("tikzpicture" in part for part in fragments)
    body = "\n".join(fragments)
    return f"{preamble}{PACKAGES}{plots}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"


def assert_compiles(document, folder):
    """The document compiles with no overfull box or repeated label. Returns its page count."""
    (folder / "page.tex").write_text(document, encoding="utf-8")
    command = [program("pdflatex"), "-no-shell-escape", "-interaction=nonstopmode", "page.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, timeout=240)
    log = (folder / "page.log").read_text(errors="replace")
    assert done.returncode == 0, re.findall(r"^!.*\n.*\n.*", log, re.MULTILINE)[:3]
    faults = re.findall(r"^Overfull.*|^Missing character.*|.*multiply.defined.*", log, re.MULTILINE)
    assert not faults, faults
    return int(re.search(r"\((\d+) pages?", log.replace("\n", ""))[1])
