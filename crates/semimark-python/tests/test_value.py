import math
import operator
import random
from fractions import Fraction

import mpmath
import pytest

import semimark
from semimark import InputError, Model, UndecidedError, Value


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_arithmetic_agrees_with_fractions(operation):
    draw = random.Random(1)
    for _ in range(10):
        x, y = (Fraction(draw.randint(-99, 99) or 1, draw.randint(1, 99)) for _ in "xy")
        for left, right in [(Value(x), Value(y)), (Value(x), y), (x, Value(y))]:
            assert operation(left, right).to_fraction() == operation(x, y)


def test_powers_signs_and_infinity():
    assert (Value(-2) ** 2, 2 ** Value(-2), Value(9) ** 0.5) == (4, 0.25, 3)
    assert (abs(Value("-x")), -Value("x - 1"), sum([Value("x")] * 3)) == ("x", "1 - x", "3*x")
    assert (1 / Value(math.inf), float(-Value("inf"))) == (0, -math.inf)
    with pytest.raises(InputError, match="zero"):
        1 / Value("x - x")
    with pytest.raises(TypeError):
        Value(1) + None


def test_no_name_of_a_symbol_is_taken_for_something_else():
    model = Model("param e, pi, value1, value2")
    value = model.eval("e + pi*value1/value2")
    assert (2 * value - "e").subs(e=1, pi=2, value1=3, value2=4) == 4
    assert value.diff("e") == 1
    assert Value("x") + "value1" == "x + value1"


def test_comparisons_are_proofs():
    assert Value("sin(x)^2 + cos(x)^2") == 1
    assert Value("1 + exp(-1000)") != 1
    assert Value("exp(pi)") > "pi^exp(1)" and not Value("x + 1") <= "x"
    assert sorted([Value("sqrt(2)"), Value("inf"), Value(1.4)]) == [1.4, "sqrt(2)", math.inf]
    assert Value(1) != math.nan and Value(1) != [1]
    assert not Value("x - x") and Value("x")
    with pytest.raises(UndecidedError):
        sorted([Value("x"), Value("y")])


def test_equal_values_hash_alike():
    assert len({Value("2/4"), Value(0.5), Fraction(1, 2), Value("x + x"), Value("2*x")}) == 2


def test_assumptions_go_with_a_value():
    gap = Model("param a, b; assume a < b").eval("b - a")
    assert (gap**2) ** 0.5 == gap and gap + 1 > 1
    assert gap.subs(a=1) > 0
    with pytest.raises(InputError, match="assumption"):
        gap.subs(a=2, b=1)
    with pytest.raises(InputError, match="assumption"):
        gap.subs(a=2).subs(b=1)
    with pytest.raises(InputError, match="rules out"):
        gap + Model("param a, b; assume a > b").eval("a")


def test_substitution_is_simultaneous_and_takes_limits():
    assert Value("a/b^2").subs(a="b", b="a") == "b/a^2"
    f = semimark.invert("1/((s + a)*(s + b))")
    assert f.subs(a="b") == "t*exp(-b*t)"
    assert f.subs(t=1, a=2, b=2) == "exp(-2)"
    assert f.subs(b=0, t=math.inf) == "1/a"
    assert Value("1/(s + 2)").subs(s=-1) == 1


@pytest.mark.parametrize(
    "values",
    [{"y": 1}, {"x": -1}, {"x": -math.inf}, {"t": -1}, {"x + 1": 1}, {"λ": 1, "lambda": 2}],
)
def test_substitutions_that_would_mislead_are_refused(values):
    with pytest.raises(InputError):
        Value("sqrt(x^2)*t*lambda").subs(values)


def test_a_symbol_that_was_set_has_no_derivative_any_more(wear):
    assert wear.eval("MTTF").diff("lambda", 2) == wear.eval("diff(MTTF, lambda, 2)")
    with pytest.raises(InputError, match="no symbol `lambda`"):
        wear.eval("MTTF", lambda_=1).diff("lambda")


def test_a_law_can_be_put_in_for_a_general_one():
    text = "param a, mu; states 0, 1; up 0; start 0; 0 -> 1 rate a; 0 -> 1 after {}"
    general, erlang = (Model(text.format(x)).eval("MTTF") for x in ("general(b)", "erlang(2, mu)"))
    assert general == "(1 - b(a))/a"
    assert general.subs(b="erlang(2, mu)") == erlang
    assert general.subs(b="erlang(2, a)", a=2) == erlang.subs(mu=2, a=2)


def test_transforms_take_values(wear):
    assert semimark.invert(wear.eval("R(s)")) == wear.eval("R(t)")
    assert semimark.laplace(wear.eval("R(t)")) == wear.eval("R(s)")
    assert str(semimark.apart(Value("1/(s^2 + s)"))) == "1/s - 1/(s + 1)"
    assert str(Value("x^2 - 1").expand().factor()) in ("(x - 1)*(x + 1)", "(x + 1)*(x - 1)")


@pytest.mark.parametrize("transform", ["1/(p + 1)", Value("1/(z + 1)"), Value("1/(t + 1)")])
def test_a_transform_in_another_variable_is_refused(transform):
    with pytest.raises(InputError):
        semimark.invert(transform)


def test_a_name_that_looks_like_a_product_can_be_insisted_on():
    with pytest.raises(InputError, match='symbolic="ab"'):
        Value("a*b - ab")
    assert Value("a*b - ab", symbolic="ab").symbols == ["a", "ab", "b"]


def test_names_in_a_claim_are_given_all_at_once():
    assert semimark.check("a - b == 1", a="x + 1", b=Value("x"))
    assert not semimark.check("f ~= 3.16", f="pi")
    with pytest.raises(InputError, match="`x`"):
        semimark.check("f == x", f=Value("x"), x=2)


def test_digits_agree_with_mpmath():
    value = Value("1 - exp(-1e-30) + sqrt(2)*1e-31")
    with mpmath.workdps(120):
        tiny = mpmath.mpf(10) ** -30
        expected = 1 - mpmath.exp(-tiny) + mpmath.sqrt(2) * tiny / 10
        assert float(value) == float(expected)
        assert value.decimal(50) == mpmath.nstr(expected, 50, strip_zeros=False)
        assert f"{value:.39e}" == mpmath.nstr(expected, 40, strip_zeros=False)


def test_formats_and_conversions():
    third = Value("10^20/3")
    assert f"{third:.15f}" == "3" * 20 + "." + "3" * 15
    assert (f"{Value('1/8'):>7.1%}", f"{Value('x'):>3}") == ("  12.5%", "  x")
    assert (round(Value("pi"), 2), round(Value("pi")), round(Value(1250.1), -2)) == (3.14, 3, 1300)
    assert (int(Value("-7/2")), int(Value("-sqrt(99.9999999999999999999999 )"))) == (-3, -9)
    for convert in (float, int, Value.decimal, Value.to_fraction):
        with pytest.raises(InputError):
            convert(Value("x"))


def test_an_estimate_says_so_everywhere():
    model = Model(
        "states 1..3; down 3; start 1; 1 -> 2 rate 1/1000; 2 -> 3 after weibull(1.5, 250)"
    )
    value = 1 - model.eval("R(1000)")
    assert value.exact is None and value.error_estimate < 1e-9
    assert float(value) == pytest.approx(1 - 0.4667507883, abs=1e-9)
    assert "estimate" in repr(value) and "estimate" in value._repr_latex_()


def test_notebooks_get_latex_with_conditions():
    assert Value("1/3")._repr_latex_() == r"$\displaystyle \frac{1}{3} \approx 0.3333333333$"
    assert r"a \neq b" in semimark.invert("1/((s + a)*(s + b))")._repr_latex_()
    huge = Value("(a + b + c + 1)^20").expand()
    assert huge._repr_latex_() is None and repr(huge).endswith("...")
    assert Value(huge.exact) == huge
