"""Vectors and matrices in a statement, as one equation for each entry."""

import re
from dataclasses import dataclass

from symterp.checking.scope import Scope, Unreadable
from symterp.derivation.blocks import System, Table
from symterp.derivation.quantity import Quantity
from symterp.formula.nodes import Formula, Group, Numeral, Product, Quotient, total
from symterp.reading.expressions import closing
from symterp.reading.tokens import skip_space
from symterp.reading.worksheets import Span, Statement

Grid = list[list[Formula]]

_TRANSPOSED = re.compile(r"\^\s*(?:\{[^{}]*(?:\{T\})?\}|T|\\top|\\intercal)|[ᵀ']")
_COMMAS, _SEMICOLONS = r"(?<![\\{]),", r"(?<!\\);"
_SIGNED_NUMBER = re.compile(r"[-+−]?(?:\d|\.\d)[\d./]*(?:[eE][-+]?\d+)?")


@dataclass(frozen=True)
class Entry:
    """The sides of one entry's equation, and where its last one was written."""

    sides: tuple[Formula, ...]
    span: Span


def entries_of(scope: Scope, statement: Statement) -> list[Entry] | None:
    """None if the statement is not about a vector or a matrix."""
    first, *others = statement.sides
    if not others:
        return None
    written = [_array(scope, side) for side in others]
    left = _array(scope, first, bare=False)
    family = {} if left is not None else scope.family(first.text)
    if family and scope.find(first.text) is not None:
        return None  # A model's own parameter b, in b = 3,07, is not the vector of b0, b1.
    if (left is None and not family) or not any(written):
        return None
    if left is not None and not all(written):
        return None
    grids = [found for found in written if found is not None]
    if len(grids) < len(others):
        side = others[written.index(None)]
        raise Unreadable("this is not a list; write one such as (1, 2, 3)", side.start)
    subjects = left[0] if left is not None else _members(scope, family, _flat(grids[0][0]))
    for (grid, _), side in zip(grids, others, strict=True):
        shapes = [[len(row) for row in g] for g in (subjects, grid)]
        vectors = all(len(shape) == 1 or max(shape) == 1 for shape in shapes)
        if shapes[0] != shapes[1] and not (vectors and sum(shapes[0]) == sum(shapes[1])):
            reason = f"this has {_size(grid)}, and {first.text[:40]} has {_size(subjects)}"
            raise Unreadable(reason + "; give each entry, or name those that you give", side.start)
    columns = zip(_flat(subjects), *(_flat(grid) for grid, _ in grids), strict=True)
    return [Entry(sides, span) for sides, span in zip(columns, grids[-1][1], strict=True)]


def _flat(grid: Grid) -> list[Formula]:
    return [entry for row in grid for entry in row]


def _size(grid: Grid) -> str:
    if len(grid) == 1 or all(len(row) == 1 for row in grid):
        return f"{len(_flat(grid))} entries"
    lengths = sorted({len(row) for row in grid})
    return f"{len(grid)} rows of {' or '.join(map(str, lengths))} entries"


def _members(scope: Scope, family: dict[tuple[int, ...], Quantity], given: list[Formula]) -> Grid:
    members: list[Formula] = list(family.values())
    if all(len(indices) == 1 for indices in family):
        # A table may stop short of the last: a spline has one c more than it has pieces.
        tables = (block for block in scope.blocks() if isinstance(block, Table))
        rows = (table.rows[-1] for table in tables if len(table.rows) == len(given))
        short = len(given) == len(members) - 1 and any(members[-2] in list(row) for row in rows)
        return [members[:-1] if short else members]
    for block in scope.blocks():
        if isinstance(block, System) and any(members[-1] in list(row) for row in block.matrix):
            return [list(row) for row in block.matrix]
    rows_held = sorted({indices[0] for indices in family})
    return [[q for indices, q in family.items() if indices[0] == row] for row in rows_held]


def _array(scope: Scope, side: Span, bare: bool = True) -> tuple[Grid, list[Span]] | None:
    """A list, a matrix, a multiple of one or a product of two, and the text of each entry."""
    found = _bracketed_lists(side)
    if not found:
        rows = _rows(side)
        if not bare or sum(map(len, rows)) < 2:
            return None
        return [[scope.read(cell) for cell in row] for row in rows], [c for r in rows for c in r]
    grids = [[[scope.read(cell) for cell in row] for row in rows] for _, _, rows in found]
    spans = [cell for row in found[-1][2] for cell in row]
    grid = grids[0]
    if len(grids) > 1:
        vector, between = _flat(grids[1]), side.cut(found[0][1], found[1][0]).text
        if len(grids) > 2 or any(len(row) != len(vector) for row in grid) or _is_more(between):
            raise Unreadable("this product cannot be worked out; give its entries", side.start)
        grid = [[total(map(_times, row, vector))] for row in grid]
        spans = [row[0] for row in found[0][2]]
    before, after = side.cut(0, found[0][0]), side.cut(found[-1][1])
    if turned := _TRANSPOSED.match(after.text):
        if not re.search("T|top|intercal|[ᵀ']", turned[0]):
            raise Unreadable("a power of a matrix cannot be read; give its entries", after.start)
        after = after.cut(turned.end())
        if len({len(row) for row in grid}) == 1:
            spans = [span for j in range(len(grid[0])) for span in spans[j :: len(grid[0])]]
            grid = [list(column) for column in zip(*grid, strict=True)]
    return _scaled(scope, grid, before, after), spans


def _is_more(text: str) -> bool:
    return bool(re.sub(r"\\left|\\right|\\cdot|[*·\s]", "", text))


def _times(a: Formula, b: Formula) -> Formula:
    return Product((a, b))


def _scaled(scope: Scope, grid: Grid, before: Span, after: Span) -> Grid:
    lead = re.sub(r"(?:\\cdot|[*·])?\s*(?:\\left)?$", "", before.text).strip()
    if lead:
        factor = -Numeral("1") if lead in "-−" else scope.read(Span(lead, before.start))
        grid = [[Product((Group(factor), entry)) for entry in row] for row in grid]
    if after.text:
        if after.text[0] != "/":
            raise Unreadable("only a divisor may follow a list; remove this", after.start)
        divisor = scope.read(after.cut(1))
        if not isinstance(divisor, Numeral | Group):
            raise Unreadable(
                "it is unclear where the divisor ends; put it in brackets", after.start
            )
        grid = [[Quotient(entry, divisor) for entry in row] for row in grid]
    return grid


def _bracketed_lists(side: Span) -> list[tuple[int, int, list[list[Span]]]]:
    """The start, the end and the rows of each bracket that holds a list and is no argument."""
    found, position, text = [], 0, side.text
    while opening := re.compile(r"[(\[]").search(text, position):
        start = opening.start()
        if (end := closing(text, start)) is None:
            break
        position = end + 1
        before = text[max(start - 12, 0) : start].removesuffix(r"\left")
        if re.search(r"[A-Za-z_'}]\d*$", before) and not re.search(r"frac.*\}$|\\cdot$", before):
            continue
        inner = side.cut(start + 1, end)
        inner = inner.cut(0, len(inner.text.removesuffix(r"\right")))
        rows = _rows(inner)
        if sum(map(len, rows)) > 1:
            found.append((start, position, rows))
    return found


def _rows(inner: Span) -> list[list[Span]]:
    lines = [line for line in inner.split(_SEMICOLONS) if line.text]
    if len(lines) == 1:
        nested = inner.split(rf"{_COMMAS}|(?<=\])\s+(?=\[)")
        if len(nested) > 1 and all(_is_wrapped(part) for part in nested):
            lines = [part.cut(1, -1) for part in nested]
    return [_cells(line) for line in lines]


def _is_wrapped(part: Span) -> bool:
    opened = part.text[skip_space(part.text, 0) :].startswith("[")
    return opened and closing(part.text, 0) == len(part.text) - 1


def _cells(line: Span) -> list[Span]:
    spaced = line.split(r"\s+")
    if all(_SIGNED_NUMBER.fullmatch(cell.text) for cell in spaced):
        return spaced
    return line.split(_COMMAS)
