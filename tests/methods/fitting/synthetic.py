"""Data made from hard models and known values, with starts far from those values."""

from dataclasses import dataclass

import numpy as np
import sympy
from scipy.optimize import least_squares

_DECAYS = "b1*exp(-b2*x) + b3*exp(-b4*x) + b5*exp(-b6*x)"
_PEAKS = "b1*exp(-b2*x) + b3*exp(-(x - b4)**2/b5**2) + b6*exp(-(x - b7)**2/b8**2)"


@dataclass(frozen=True)
class Problem:
    model: str
    truth: tuple
    start: tuple
    x: np.ndarray
    noise: float

    @property
    def names(self):
        return [f"b{j + 1}" for j in range(len(self.truth))]

    def curve(self, values):
        return sympy.lambdify([*self.names, "x"], sympy.sympify(self.model))(*values, self.x)

    def y(self, seed=0):
        noise = np.random.default_rng(seed).normal(0, self.noise, len(self.x))
        return [f"{value:.12e}" for value in self.curve(self.truth) + noise]

    def minimum(self, y):
        """SciPy's minimum, reached from the true values."""
        curve, y = (
            sympy.lambdify([*self.names, "x"], sympy.sympify(self.model)),
            np.array(y, dtype=float),
        )
        tolerances = dict.fromkeys(["xtol", "ftol", "gtol"], 1e-15)
        scale = np.array(self.truth)
        ones = np.ones(len(scale))
        return (
            scale
            * least_squares(lambda b: curve(*scale * b, self.x) - y, ones, "cs", **tolerances).x
        )


def _grid(first, last, count):
    return np.linspace(first, last, count).round(3)


PROBLEMS = {
    "thermistor": Problem(
        "b1*exp(b2/(x + b3))", (0.0056, 6181, 345), (2, 4e5, 25000), _grid(50, 125, 16), 2.6
    ),
    "two-decays": Problem(
        "b1 + b2*exp(-x*b4) + b3*exp(-x*b5)",
        (0.375, 1.94, -1.46, 0.0129, 0.0221),
        (50, 150, -100, 1, 2),
        _grid(0, 320, 33),
        1.4e-3,
    ),
    "three-decays": Problem(
        _DECAYS, (0.095, 1, 0.86, 3, 1.56, 5), (1.2, 0.3, 5.6, 5.5, 6.5, 7.6), _grid(0, 1.15, 24), 0
    ),
    "shifted-power": Problem(
        "b1*(b2 + x)**(-1/b3)", (-2523, 46.7, 0.93), (-2000, 50, 0.8), _grid(7.4, 12.3, 150), 2e-4
    ),
    "sigmoid": Problem(
        "b1/(1 + exp(b2 - b3*x))**(1/b4)",
        (700, 5.3, 0.76, 1.28),
        (100, 10, 1, 1),
        _grid(1, 15, 15),
        15,
    ),
    "arctangent": Problem(
        "b1 - b2*x - atan(b3/(x - b4))/pi",
        (0.2, -6.2e-6, 1204, -181),
        (0.1, -1e-5, 1000, -100),
        -np.geomspace(464, 4868, 25).round(2),
        4e-3,
    ),
    "rational": Problem(
        "(b1 + b2*x + b3*x**2 + b4*x**3)/(1 + b5*x + b6*x**2 + b7*x**3)",
        (1.08, -0.123, 4.09e-3, -1.43e-6, -5.76e-3, 2.41e-4, -1.23e-7),
        (10, -1, 0.05, -1e-5, -0.05, 1e-3, -1e-6),
        np.geomspace(14, 852, 120).round(2),
        0.08,
    ),
    "blended-peaks": Problem(
        _PEAKS,
        (99, 0.011, 101, 112, 23.3, 74, 148, 19.7),
        (95, 0.009, 90, 113, 20, 74, 140, 20),
        _grid(1, 249, 125),
        2.3,
    ),
    "root": Problem(
        "b1*(1 - (1 + 2*b2*x)**(-1/2))", (636, 2.1e-4), (500, 1e-4), _grid(77, 760, 14), 0.06
    ),
    "saturation": Problem("b1*b2*x/(1 + b2*x)", (437, 3e-4), (500, 1e-4), _grid(77, 760, 14), 0.07),
}
