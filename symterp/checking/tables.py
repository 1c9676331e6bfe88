"""Rows of numbers, matched cell by cell with one of the derivation's tables."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations

from symterp.checking.arrays import Entry
from symterp.checking.scope import Scope, Unreadable
from symterp.derivation.blocks import Cell, Table
from symterp.derivation.quantity import AsDecimal, AsExact, Numbers, Quantity
from symterp.errors import InputError
from symterp.formula.nodes import Formula, Numeral, Position
from symterp.reading.worksheets import Row, Rows, Span

Layout = list[list[Formula]]

_MOST_CELLS = 4_000
_MOST_KEYS = 2


def entries_of_table(scope: Scope, rows: Rows) -> list[Entry] | None:
    """An equation for each cell, or None if no table has this shape."""
    by_header = _by_header(scope, rows)
    if by_header is not None:
        return by_header
    spans = [[cell for cell in row.cells if cell.text] for row in rows.rows]
    shape = [len(row) for row in spans]
    layouts = [
        layout
        for block in scope.blocks()
        if isinstance(block, Table) and len(block.rows) * len(block.header) <= _MOST_CELLS
        for layout in _layouts(block, shape)
    ]
    if not layouts:
        return None
    cells = [cell for row in spans for cell in row]
    written = [_read(scope, cell) for cell in cells]
    flat = [[cell for row in layout for cell in row] for layout in layouts]
    numbered = [subjects for subjects in flat if _counts_rows(subjects, written)]
    if not numbered:
        return None
    best = max(numbered, key=lambda subjects: _agreement(scope, subjects, written))
    triples = zip(best, written, cells, strict=True)
    return [_entry(s, w, cell) for s, w, cell in triples if not isinstance(s, Position)]


def _entry(subject: Formula, written: Formula | None, cell: Span) -> Entry:
    return Entry((subject,) if written is None else (subject, written), cell)


def _read(scope: Scope, cell: Span) -> Formula | None:
    """None for a cell that cannot be read, which is reported on its own."""
    try:
        return scope.read(cell)
    except Unreadable:
        return None


def _by_header(scope: Scope, rows: Rows) -> list[Entry] | None:
    """Under headers such as j, h_j and c_j, any quantities may stand side by side."""
    header = [cell.text for cell in rows.header if cell.text]
    counted = bool(header) and re.fullmatch("[ijk]", header[0]) is not None
    families = [scope.family(text) for text in header[counted:]]
    if not families or not all(families) or any(row.label for row in rows.rows):
        return None
    entries = []
    for position, row in enumerate(rows.rows):
        cells = _under_header(row, len(header))
        if counted and not re.fullmatch("[0-9]{1,6}", cells[0].text):
            return None
        index = int(cells.pop(0).text) - scope.base if counted else position
        members = [family.get((index,)) for family in families]
        if len(cells) < len(members):
            members = [member for member in members if member is not None]
        if len(cells) != len(members):
            return None
        for member, cell in zip(members, cells, strict=True):
            if cell.text.strip("-–—") and member is None:
                return None
            if cell.text.strip("-–—") and member is not None:
                entries.append(_entry(member, _read(scope, cell), cell))
    return entries


def _under_header(row: Row, count: int) -> list[Span]:
    cells = list(row.cells)
    while len(cells) > count and not cells[-1].text:
        cells.pop()
    return cells if len(cells) == count else [cell for cell in cells if cell.text]


def _layouts(table: Table, shape: list[int]) -> Iterator[Layout]:
    """The ways to write this table, or a run of its columns, in rows of these lengths."""
    grid = [[_subject(cell) for cell in row] for row in table.rows]
    width = len(table.header)
    keys = min(table.triangle or _MOST_KEYS, width - 1)
    bold = [c for i, row in enumerate(grid) for j, c in enumerate(row) if c and table.bold(i, j)]
    if shape in ([len(bold)], [1] * len(bold)):
        yield [bold] if len(shape) == 1 else [[cell] for cell in bold]
    kept = [some for count in range(keys + 1) for some in combinations(range(keys), count)]
    for moved in _arrangements(grid, table.triangle):
        for first in range(keys, min(keys + 2, width)):
            for last in range(width, first, -1):
                for some in kept[::-1]:
                    columns = [*some, *range(first, last)]
                    if max(len(shape), *shape) < len(columns) // 2:
                        continue
                    across = [[row[j] for j in columns] for row in moved]
                    for cells in (across, list(zip(*across, strict=True))):
                        layout = [[c for c in row if c is not None] for row in cells]
                        layout = [row for row in layout if row]
                        if [len(row) for row in layout] == shape:
                            yield layout


def _subject(cell: Cell) -> Formula | None:
    while isinstance(cell, Numbers | AsExact | AsDecimal) and isinstance(cell.inner, Quantity):
        cell = cell.inner
    return cell if isinstance(cell, Formula) else None


def _arrangements(
    grid: list[list[Formula | None]], triangle: int | None
) -> Iterator[list[list[Formula | None]]]:
    yield grid
    if triangle is None:
        if grid and not isinstance(grid[-1][0], Position):
            yield grid[:-1]  # Without its row of sums.
        return
    for rows, spread in ((len(grid), 1), (2 * len(grid) - 1, 2)):
        # Each difference beside its first node, or between its first and its last.
        moved: list[list[Formula | None]] = [[None] * len(grid[0]) for _ in range(rows)]
        for i, row in enumerate(grid):
            for j, cell in enumerate(row):
                if cell is not None:
                    moved[spread * i - max(j - triangle, 0)][j] = cell
        yield moved


def _counts_rows(subjects: Sequence[Formula], written: Sequence[Formula | None]) -> bool:
    """Whether the cells that would number the rows do, from 0 or from 1."""
    pairs = [
        (s.index, w) for s, w in zip(subjects, written, strict=True) if isinstance(s, Position)
    ]
    return any(all(w == Numeral(str(i + base)) for i, w in pairs) for base in (0, 1))


def _agreement(scope: Scope, subjects: Sequence[Formula], written: Sequence[Formula | None]) -> int:
    """How well the cells agree. It only chooses the layout, and so may go by closeness."""
    values, score = scope.values, 0
    for subject, cell in zip(subjects, written, strict=True):
        if isinstance(subject, Position):
            score += 2
        elif cell is not None:
            with suppress(InputError):
                true, given = values.of(subject), values.of(cell)
                close = abs(values.ball(true - given)) * 10 < abs(values.ball(true))
                score += 2 if true == given else close
    return score
