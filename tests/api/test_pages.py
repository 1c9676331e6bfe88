"""What every page can do: display, save, and keep users' text as text."""

import csv
import io
import json
import re
import sys

import flint
import mpmath
import pytest
import sympy

import symterp as st
from tests.command import invoke
from tests.tex import assert_compiles

DATA = [0, 1, 2], [1, 3, 2]
PAGES = {
    "result": lambda: st.newton(*DATA),
    "proof": lambda: st.prove_equal("(x-1)(x+1)", "x^2-1"),
    "report": lambda: st.newton(*DATA).check("f[x0,x1] = 3"),
    "comparison": lambda: st.compare("1/(1+x^2)", counts=[3, 4]),
    "exercise": lambda: st.exercise("newton", count=3),
}
NAMES = [r"\input{secret}", "50%_of", "<script>alert(1)</script>", "a */ b", "=1+1"]


@pytest.mark.parametrize("kind", PAGES)
def test_every_page_displays_and_saves(kind, tmp_path):
    page = PAGES[kind]()
    assert "$" in page._repr_markdown_()
    assert r"\documentclass" not in page._repr_latex_()
    for suffix in ("tex", "md", "html", "txt", "json"):
        page.save(tmp_path / f"page.{suffix}")
    assert (tmp_path / "page.txt").read_text(encoding="utf-8") == str(page)
    assert json.loads((tmp_path / "page.json").read_text())["kind"] == kind
    assert_compiles((tmp_path / "page.tex").read_text(), tmp_path)
    with pytest.raises(st.InputError, match="no option 'colour'"):
        page.latex(colour="red")


def test_exact_values_in_json_read_back(tmp_path):
    result = st.newton([0, "h", "2h"], ["e", "ln 2", "cbrt(2) + pi"])
    result.save(tmp_path / "r.json")
    saved = json.loads((tmp_path / "r.json").read_text())
    assert saved["assumptions"] == ["h != 0"]
    for entry in saved["quantities"]:
        assert sympy.expand(st.parse(entry["value"]) - result[entry["name"]]) == 0


def test_quantities_come_in_the_order_of_the_work():
    assert " ".join(st.newton(*DATA).quantities) == (
        "x0 x1 x2 y0 y1 y2 f[x0] f[x1] f[x2] f[x0,x1] f[x1,x2] f[x0,x1,x2] P(x)"
    )


def test_no_setting_of_the_process_changes():
    def settings():
        return mpmath.mp.prec, flint.ctx.prec, flint.ctx.cap, sys.get_int_max_str_digits()

    before = settings()
    result = st.newton(st.chebyshev_nodes(4), f="exp(x)")
    assert result.latex(max_error=True, error_bound=True, digits=40)
    assert st.fit([0, 1, 2], [1, 2, 9], model="exponential", digits=50).text()
    assert settings() == before


def test_names_of_columns_and_files_stay_text_in_every_output(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [[i, i * i, i**3 % 7, 2**i % 11, 3**i % 13, i % 3] for i in range(9)]
    with open("data.csv", "w", newline="") as file:
        csv.writer(file).writerows([[*NAMES, "y"], *rows])
    outputs = [f"-oout.{suffix}" for suffix in ("tex", "html", "md", "json", "svg", "c", "py")]
    assert (
        invoke(["regress", "data.csv", "--y", "y", "--figure", "residuals", *outputs]).exit_code
        == 0
    )
    (tmp_path / "class").mkdir()
    for name in NAMES:
        (tmp_path / "class" / (name.replace("/", "") + ".txt")).write_text(f"P(1) = 3\n{name}\n")
    (tmp_path / "=1+1.txt").write_text("P(1) = 3\n")
    outputs = [f"-oclass.{suffix}" for suffix in ("tex", "html", "md", "csv")]
    invoke(["newton", "--x=0,1", "--y=1,3", "--check=class", "--check==1+1.txt", *outputs])

    def text(name):
        return (tmp_path / name).read_text(encoding="utf-8")

    for stem in ("out", "class"):
        assert "secret" in text(f"{stem}.tex").replace(r"\allowbreak{}", "")
        assert r"\input" not in text(f"{stem}.tex")
        assert_compiles(text(f"{stem}.tex"), tmp_path)
        assert "<script" not in text(f"{stem}.html")
        assert not re.search(r"(?<!\\)<script", re.sub(r"(`+).*?\1", "", text(f"{stem}.md")))
    assert "<script" not in text("out.svg")
    assert json.loads(text("out.json"))["variables"] == NAMES
    assert "script" not in re.sub(r"/\*.*?\*/|//.*?\n|\w*_\w*", "", text("out.c"), flags=re.DOTALL)
    compile(text("out.py"), "out.py", "exec")
    cells = [cell for row in csv.reader(io.StringIO(text("class.csv"))) for cell in row]
    assert any("=1+1" in cell for cell in cells)
    assert not any(cell.startswith(("=", "+", "@")) for cell in cells)
