"""The exercise command: its sheets, its data files, and checking work against them."""

import json
from pathlib import Path

import pytest

import symterp as st
from tests.command import invoke
from tests.tools import program


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def files():
    return sorted(path.as_posix() for path in Path().rglob("*"))


def test_one_name_gives_both_sheets_and_a_data_file_for_each_problem():
    line = "exercise newton --count 4 --seed 7 --variants 30 -o hw.tex"
    assert invoke(line).exit_code == 0
    assert files() == [*(f"hw-{k:02}.csv" for k in range(1, 31)), "hw-solutions.tex", "hw.tex"]
    first = {name: Path(name).read_text() for name in files()}
    assert first["hw.tex"].count("Problem ") == first["hw-solutions.tex"].count("Problem ") == 30
    assert "f[x_0" in first["hw-solutions.tex"] and "f[x_0" not in first["hw.tex"]
    invoke(line)
    assert first == {name: Path(name).read_text() for name in files()}


def test_sheets_come_as_pdf():
    program("pdflatex")
    invoke("exercise hermite -o hw.pdf")
    assert {Path(name).read_bytes()[:4] for name in ("hw.pdf", "hw-solutions.pdf")} == {b"%PDF"}


def test_a_folder_is_made_for_them():
    invoke("exercise spline --variants 2 --fragment --detail answer -o week3")
    names = ["problems.tex", "solutions.tex", "spline-01.csv", "spline-02.csv"]
    assert files() == ["week3", *(f"week3/{name}" for name in names)]
    problems, solutions = (Path("week3", name).read_text() for name in names[:2])
    assert "Find the pieces" in problems and "documentclass" not in problems
    assert "S_0(x)" in solutions and "alpha" not in solutions


def test_with_no_file_both_sheets_are_printed():
    printed = invoke("exercise newton --variants 2").stdout
    assert printed.startswith("Problems") and "\nSolutions\n" in printed
    listed = json.loads(invoke("exercise newton --variants 2 --format json").stdout)["exercises"]
    assert len(listed) == 2 and listed[0]["solution"]["method"] == "newton"
    assert files() == []


@pytest.mark.parametrize(
    ("method", "options", "name"),
    [
        ("lagrange", {}, "l1(x)"),
        ("newton", {}, "f[x0,x1,x2]"),
        ("newton", {"form": "forward"}, "Delta^2 y0"),
        ("vandermonde", {}, "a2"),
        ("neville", {}, "P[0,1,2]"),
        ("hermite", {}, "f[z1,z2,z3]"),
        ("spline", {"ends": "clamped"}, "c0"),
        ("spline", {"ends": "clamped", "degree": 2}, "c1"),
        ("fit", {"degree": 2}, "theta2"),
        ("regress", {}, "theta1"),
    ],
)
def test_a_data_files_own_command_checks_work_on_it(method, options, name):
    flags = " ".join(f"--{option} {given}" for option, given in options.items())
    invoke(f"exercise {method} {flags} --seed 7 --variants 2 -o hw.txt")
    comment = Path("hw-02.csv").read_text().splitlines()[0]
    command = comment.removeprefix("# symterp ").replace("FILE", "hw-02.csv")
    right = st.exercise(method, seed=7, variants=2, **options)[1].solution[name]
    for claimed, status in [(right, 0), (right + 1, 1)]:
        Path("WORK").write_text(f"{name} = {claimed}\n")
        done = invoke(command)
        assert (done.exit_code, done.stderr) == (status, "")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--count 9 -o week3", "2 to 6 points"),
        ("-o hw.csv", "the data files are written beside it"),
        ("-o hw.tex -o missing/hw.tex", "its folder does not exist"),
        ("-o week3 -o missing/hw.tex", "its folder does not exist"),
        ("-o hw.tex -o missing/week3", "cannot make the folder"),
        ("-o hw.tex -o hw-solutions.tex", "twice"),
    ],
)
def test_a_failure_leaves_no_file(options, message):
    done = invoke(f"exercise newton {options}")
    assert done.exit_code == 2 and message in done.stderr
    assert files() == []
