"""SymPy reads what we write, to the same value."""

import json

import sympy
from sympy import Rational, Symbol, sympify

t = Symbol("t")


def number(value):
    """Forty digits, with each sum over roots taken over mpmath's roots."""

    def over_roots(part):
        return sympy.Add(*map(part.fun, part.poly.nroots(n=80, maxsteps=2000)))

    value = value.replace(lambda part: isinstance(part, sympy.RootSum), over_roots)
    return sympy.re(value.evalf(40))


def test_inverses_have_the_independent_values(semimark, inversions):
    for row, command in inversions:
        (line,) = semimark(*command, "--format=sympy", "--at=1", "--until=12").splitlines()
        function = sympify(line).replace(sympy.DiracDelta, lambda *_: sympy.S.Zero)
        for time, expected in row["values"].items():
            error = number(function.subs(t, Rational(time))) - Rational(expected)
            assert abs(error) <= abs(Rational(expected)) / 10**28, (row["kind"], time)


def test_names_that_sympy_or_python_have_taken_stay_symbols(semimark):
    names = "lambda beta gamma zeta S N O Q I C E1 re im is as if None ff rf Li x_1 beta[2] Ж"
    for name in names.split():
        line = semimark("invert", f"1/(s + {name})", "--symbolic", name, "--format=sympy")
        assert sympify(line) == sympy.exp(-Symbol(name) * t), name
    shown = semimark("run", "-", "--format=sympy", model="param E, pi; show E*pi*exp(1)")
    assert sympify(shown.split(" = ")[1]) == Symbol("E") * Symbol("pi") * sympy.E


def test_a_sum_over_roots_with_symbols(semimark):
    transform = "1/(s^3 + r*s + lambda)"
    function = sympify(semimark("invert", transform, "--format=sympy"))
    values = semimark("invert", transform, "--set=r=2", "--set=lambda=3", "--at=1", "--format=json")
    expected = Rational(json.loads(values)["results"][1]["decimal"])
    assert abs(number(function.subs({Symbol("r"): 2, Symbol("lambda"): 3, t: 1})) - expected) < 1e-9


def test_every_value_of_the_examples_is_read(semimark, examples):
    numbers = 0
    for file in examples:
        lines = semimark("run", file, "--steps", "--format=sympy").splitlines()
        lines = [line for line in lines if not line.startswith("#")]
        results = json.loads(semimark("run", file, "--steps", "--format=json"))["results"]
        shown = [entry for entry in results if entry["kind"] == "show"]
        for line, entry in zip(lines, shown, strict=True):
            value = sympify(line.removeprefix(entry["label"] + " = "))
            if entry.get("decimal") not in (None, "inf"):
                expected = Rational(entry["decimal"])
                assert abs(number(value) - expected) <= abs(expected) / 10**9, (file, line)
                numbers += 1
    assert numbers > 20


def test_a_table_is_a_matrix(semimark):
    table = semimark("table", "examples/duplex.smp", "2*t", "--over=t=0,3,inf", "--format=sympy")
    assert sympify(table.split("\n", 1)[1]).tolist() == [[0, 0], [3, 6], [sympy.oo, sympy.oo]]


def test_the_largest_root(semimark):
    line = semimark("simplify", "1/maxroot(r^3 - 3*r + 1, r)", "--format=sympy")
    value = sympify(line.split(" = ")[-1])
    assert abs(number(value - 1 / (2 * sympy.cos(2 * sympy.pi / 9)))) < 1e-30
