"""The one error that bad input raises."""


class InputError(ValueError):
    """Input that cannot be used. The message names the value, its place and the remedy.

    >>> import symterp as st
    >>> st.newton([1, 2], [5])
    Traceback (most recent call last):
    symterp.errors.InputError: x has 2 values but y has 1; give one y for each x
    """
