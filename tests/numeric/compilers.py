"""Runs generated functions with the real tools."""

import math
import re
import runpy
import subprocess

from symterp.numeric.source import SUFFIXES
from tests.tools import program

SUFFIX = {language: suffix for suffix, language in SUFFIXES.items()}
_HEADS = {
    "python": r"^def (\w+)\(",
    "c": r"^double (\w+)\(",
    "fortran": r"^pure function (\w+)\(",
    "octave": r"^function \w+ = (\w+)\(",
    "javascript": r"^function (\w+)\(",
}


def function_name(language, source):
    return re.search(_HEADS[language], source, re.MULTILINE)[1]


def run(language, folder, jobs):
    """For each job (source, argument tuples), the function's values. A warning is an error."""
    names = [function_name(language, source) for source, _ in jobs]
    for name, (source, _) in zip(names, jobs, strict=True):
        (folder / (name + SUFFIX[language])).write_text(source, encoding="utf-8")
    calls = [(name, points) for name, (_, points) in zip(names, jobs, strict=True)]
    flat = iter(_RUNNERS[language](folder, calls))
    found = [[float(next(flat)) for _ in points] for _, points in calls]
    assert next(flat, None) is None
    return found


def _tool(folder, name, *arguments, given=None):
    path = name if name.startswith("./") else program(name)
    done = subprocess.run(
        [path, *arguments], cwd=folder, input=given, capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 0, done.stderr
    assert "warning" not in done.stderr.lower(), done.stderr
    return done.stdout.split()


def _numbers(calls):
    return "\n".join(" ".join(map(repr, point)) for _, points in calls for point in points) + "\n"


def _python(folder, calls):
    for name, points in calls:
        function = runpy.run_path(str(folder / f"{name}.py"))[name]
        yield from (function(*point) for point in points)


def _c(folder, calls):
    lines = [f'#include "{name}.c"' for name, _ in calls]
    lines += ["int scanf(const char *, ...), printf(const char *, ...);"]
    lines += ["int main(void) {", "double v[99];"]
    for name, points in calls:
        count = len(points[0])
        arguments = ", ".join(f"v[{k}]" for k in range(count))
        lines += [
            f"for (int i = 0; i < {len(points)}; i++) {{",
            f'  for (int k = 0; k < {count}; k++) if (scanf("%lf", v + k) != 1) return 1;',
            f'  printf("%.17g\\n", {name}({arguments}));',
            "}",
        ]
    (folder / "driver.c").write_text("\n".join([*lines, "}\n"]))
    strict = ["-pedantic", "-Wall", "-Wextra"]
    _tool(folder, "gcc", "-std=gnu99", *strict, "-fsyntax-only", "driver.c")
    _tool(folder, "gcc", "-std=c99", *strict, "-O1", "driver.c", "-o", "driver", "-lm")
    return _tool(folder, "./driver", given=_numbers(calls))


def _fortran(folder, calls):
    lines = [f'include "{name}.f90"' for name, _ in calls]
    lines += ["program driver", "implicit none", "double precision :: v(99)", "integer :: i"]
    lines += [f"double precision, external :: {name}" for name, _ in calls]
    for name, points in calls:
        count = len(points[0])
        arguments = ", &\n".join(f"v({k + 1})" for k in range(count))
        lines += [f"do i = 1, {len(points)}", f"read *, v(1:{count})"]
        lines += [f"print '(es26.17e3)', {name}({arguments})", "end do"]
    (folder / "driver.f90").write_text("\n".join([*lines, "end program\n"]))
    _tool(folder, "gfortran", "-std=f2008", "-Wall", "-fcheck=bounds", "driver.f90", "-o", "driver")
    return _tool(folder, "./driver", given=_numbers(calls))


def _literal(value):
    return "NaN" if math.isnan(value) else repr(value)


def _octave(folder, calls):
    """Each function is called once, on whole rows."""
    lines = ['warning("on", "Octave:language-extension");']
    for name, points in calls:
        rows = (f"[{', '.join(map(_literal, column))}]" for column in zip(*points, strict=True))
        lines += [f"found = {name}({', '.join(rows)});"]
        lines += [f"if size(found, 2) ~= {len(points)}, error('shape'); end"]
        lines += ["fprintf('%.17g\\n', found);"]
    (folder / "driver.m").write_text("\n".join([*lines, 'warning("off", "all");']))
    return _tool(folder, "octave", "--no-gui", "--norc", "--no-history", "--quiet", "driver.m")


def _javascript(folder, calls):
    lines = [
        f'console.log(require("./{name}.js").{name}({", ".join(map(_literal, point))}));'
        for name, points in calls
        for point in points
    ]
    (folder / "driver.js").write_text("\n".join(lines))
    return _tool(folder, "node", "--use-strict", "driver.js")


_RUNNERS = {
    "python": _python,
    "c": _c,
    "fortran": _fortran,
    "octave": _octave,
    "javascript": _javascript,
}
