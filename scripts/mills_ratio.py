"""Print the coefficients of internal/elementary/mills.go.

They interpolate (z + 1)·Φ(-z)/φ(z) at 24 Chebyshev points of t = (z - 5)/(z + 5).
"""

import mpmath

TERMS = 24
PIVOT = 5
mpmath.mp.dps = 50


def scaled_ratio(t: mpmath.mpf) -> mpmath.mpf:
    z = PIVOT * (1 + t) / (1 - t)
    return (z + 1) * mpmath.ncdf(-z) / mpmath.npdf(z)


if __name__ == "__main__":
    coefficients, error = mpmath.chebyfit(scaled_ratio, [-1, 1 - mpmath.mpf(10) ** -12], TERMS, error=True)
    print(", ".join(repr(float(c)) for c in reversed(coefficients)))
    print("The greatest error is", mpmath.nstr(error, 2))
