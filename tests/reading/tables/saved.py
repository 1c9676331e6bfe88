"""Tables from text, for the tests."""

import io

import symterp as st
from symterp.reading.tables.picking import pick_points
from symterp.reading.values import read_column


def table(content, **options):
    return st.read_table(
        io.BytesIO(content if isinstance(content, bytes) else content.encode()), **options
    )


def points(content, **options):
    """x and y as the command takes them, each value as sympy prints it."""
    columns = pick_points(table(content, **options))
    return tuple(" ".join(map(str, read_column(column, column.name))) for column in columns)
