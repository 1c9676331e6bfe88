"""An interval, given as a pair or as the text "a,b"."""

from symterp.errors import InputError
from symterp.exact.convert import short_text
from symterp.exact.zero import sign
from symterp.reading.column import Column
from symterp.reading.values import read_column


def read_interval(given: object, name: str = "interval") -> Column:
    """The two ends, lower first. Symbolic ends whose order is not known are taken as given."""
    ends = read_column(given, name)
    if len(ends) != 2:
        values = "value" if len(ends) == 1 else "values"
        raise InputError(f"{name} has {len(ends)} {values}; give its two ends, such as -1,1")
    lower, upper = (
        short_text(written if isinstance(written, str) else end)
        for end, written in zip(ends, ends.written, strict=True)
    )
    width = sign(ends[1] - ends[0])
    if width == 0:
        raise InputError(f"{name} [{lower}, {upper}] is empty; give two different ends")
    if width == -1:
        raise InputError(
            f"{name} [{lower}, {upper}] is reversed; give the lower end first: {upper}, {lower}"
        )
    if width is None and (ends[1] - ends[0]).is_number:
        raise InputError(
            f"{name} [{lower}, {upper}] may be empty: its ends could not be proved different; "
            "write them in a simpler form"
        )
    return ends
