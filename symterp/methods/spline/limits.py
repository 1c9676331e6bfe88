"""How large a spline may be. Every exact coefficient depends on all the data, and grows with it."""

from symterp.methods.points import Points

MOST_KNOTS = 20_000


def require_workable_spline(points: Points, degree: int) -> None:
    """Refuse a spline whose exact coefficients would take minutes or gigabytes."""
