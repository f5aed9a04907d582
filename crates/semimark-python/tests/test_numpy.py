import math
import subprocess
import sys
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import semimark
from semimark import InputError, Model, Value


def test_no_digits_are_lost_to_cancellation():
    times = np.logspace(-12, 3, 31)
    failed = semimark.invert("1/(s*(s + 1)*(s + 1 + 1e-30)*(s + 1e-12))")
    with mpmath.workdps(200):
        poles = [0, mpmath.mpf(1), 1 + mpmath.mpf("1e-30"), mpmath.mpf("1e-12")]
        weights = {p: 1 / mpmath.fprod(q - p for q in poles if q != p) for p in poles}
        expected = [
            float(sum(w * mpmath.exp(-p * mpmath.mpf(str(t))) for p, w in weights.items()))
            for t in times
        ]
    np.testing.assert_array_max_ulp(failed(times), np.array(expected), 1)


def test_arrays_are_broadcast_whatever_their_layout():
    x = np.arange(1.0, 13.0).reshape(3, 4).T[::2]
    y = np.array([1, 2, 3], dtype=">i4")
    np.testing.assert_array_equal(Value("x^2 + 100*y")(x=x, y=y), x**2 + 100 * y)
    assert Value("x")(np.empty((0, 2))).shape == (0, 2)
    assert Value("1")([1, 2]).tolist() == [1, 1]


def test_coordinates_mean_their_decimals():
    gap = Value("x - 0.1")
    assert gap(0.1) == 0 and gap(np.array([0.1], dtype=np.float32))[0] == 0
    assert Value("3*x - 1")(Fraction(1, 3)) == 0
    assert Value("3*x - y")(x=[Fraction(1, 3), "1/3"], y=1).tolist() == [0, 0]
    assert Value("x - 2^53")([2**53 + 1])[0] == 1


def test_limits_and_missing_points():
    f = semimark.invert("1/((s + a)*(s + b))")
    results = f([1, np.inf, np.nan], a=1.0, b=1)
    np.testing.assert_array_equal(results, [math.exp(-1), 0, np.nan])


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda f: f([1.0]), TypeError),
        (lambda f: f(1.0, a=1, t=1), TypeError),
        (lambda f: f([1j], a=1), TypeError),
        (lambda f: f(t=[1.0]), InputError),
        (lambda f: f([-1.0], a=1), InputError),
        (lambda f: f(t=1, a=[1.0, -1.0]), InputError),
        (lambda f: f(t=1, a=[0.5, 2.0]), InputError),
        (lambda f: f(t=1, a=1, b=[1]), InputError),
    ],
)
def test_bad_points_are_refused(call, error):
    with pytest.raises(error):
        call(Model("param a; assume a < 1").eval("sqrt((1 - a)^2)*exp(-t)"))


def test_values_mix_with_numpy_numbers():
    assert np.float64(0.1) * Value("x") == "x/10"
    assert (np.exp(Value("x")), np.log(Value(2)), np.sqrt(Value(8))) == ("e^x", "log(2)", "8^0.5")
    assert np.array([Value("1/4"), Value("sqrt(2)")], dtype=float).tolist() == [0.25, 2**0.5]


def test_numpy_and_sympy_are_optional():
    script = """
import sys
sys.modules.update(numpy=None, sympy=None, typing_extensions=None)
import semimark
f = semimark.invert("1/(s + a)")
print(f(t=0.0, a=2), float((f + 1).at(0)))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("1.0 2.0\n", "")
