"""Times other systems: equations in, R(s) in lowest terms out, on their own clocks.

Each runs in a process of its own, which prints one line: RESULT, the seconds, the numerator and
denominator of the answer at the problem's point modulo a prime, and any decay rates.
"""

import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import flint

from families import FAMILIES, Kernel, Problem
from fingerprint import PRIME, quotient


@dataclass
class Result:
    seconds: float
    fingerprint: int
    decay_rates: list[float]


def matrix_rows(kernel: Kernel) -> list[str]:
    def entry(i: int, j: int) -> str:
        return f"{int(i == j)}-({kernel.q.get((i, j), 0)})"

    return [",".join(entry(i, j) for j in kernel.w) for i in kernel.w]


def pari(kernel: Kernel, at: dict[str, int]) -> str:
    return (
        f"s;t0=getwalltime();A=Mat([{';'.join(matrix_rows(kernel))}]);"
        f"r=matsolve(A,[{','.join(kernel.w.values())}]~)[{kernel.start + 1}];t1=getwalltime();"
        f"v=substvec(r,[{','.join(at)}],{list(at.values())});"
        f'print("RESULT ",(t1-t0)/1000.," ",numerator(v)%{PRIME}," ",denominator(v)%{PRIME});quit\n'
    )


def assignments(at: dict[str, int]) -> str:
    return ",".join(f"{name}={value}" for name, value in at.items())


def giac(kernel: Kernel, at: dict[str, int]) -> str:
    rows = ",".join(f"[{row}]" for row in matrix_rows(kernel))
    return (
        f"t0:=time():;r:=normal(linsolve(normal([{rows}]),normal([{','.join(kernel.w.values())}]))"
        f"[{kernel.start}]):;t1:=time():;v:=subst(r,[{assignments(at)}]):;"
        f'print("RESULT "+string(t1-t0)+" "+string(irem(numer(v),{PRIME}))'
        f'+" "+string(irem(denom(v),{PRIME})));\n'
    )


def maxima(kernel: Kernel, at: dict[str, int]) -> str:
    def equation(i: int) -> str:
        flow = "+".join(f"({entry})*x{j}" for (row, j), entry in kernel.q.items() if row == i)
        return f"x{i}-({flow or 0})-({kernel.w[i]})"

    equations, unknowns = ",".join(map(equation, kernel.w)), ",".join(f"x{i}" for i in kernel.w)
    return (
        f"display2d:false$ linel:200$ t0:elapsed_real_time()$ "
        f"r:rat(subst(linsolve(rat([{equations}]),[{unknowns}]),x{kernel.start}))$ "
        f"t1:elapsed_real_time()$ v:subst([{assignments(at)}],ratdisrep(r))$ "
        f'print("RESULT",t1-t0,mod(num(v),{PRIME}),mod(denom(v),{PRIME}))$\n'
    )


def evaluate(entry: str, names: dict[str, Any]) -> Any:
    """An entry written by families.py, with each number but the exponents wrapped by names["K"]."""
    number = r"(?<![\w*])(?<!\*\*)\d+|(?<=[^*]\*)\d+"
    return eval(re.sub(number, r"K(\g<0>)", entry.replace("^", "**")), names)


def eliminate(kernel: Kernel, names: dict[str, Any]) -> Any:
    """Sparse state elimination, cheapest state first, over any exact field."""
    side = -1
    rows = {i: {side: evaluate(w, names)} for i, w in kernel.w.items()}
    for (i, j), entry in kernel.q.items():
        rows[i][j] = evaluate(entry, names)
    one = names["K"](1)
    while len(rows) > 1:
        pivot = min(
            (k for k in rows if k != kernel.start),
            key=lambda k: len(rows[k]) * sum(k in row for row in rows.values()),
        )
        source = rows.pop(pivot)
        loop = one - source.pop(pivot) if pivot in source else one
        for row in rows.values():
            if pivot in row:
                scale = row.pop(pivot) / loop
                for j, value in source.items():
                    row[j] = row[j] + scale * value if j in row else scale * value
    row = rows[kernel.start]
    return row[side] / (one - row[kernel.start]) if kernel.start in row else row[side]


def report(seconds: float, above: Any, below: Any, *decay_rates: float) -> None:
    print("RESULT", seconds, int(above) % PRIME, int(below) % PRIME, *decay_rates)


def run_sympy(problem: Problem) -> None:
    import sympy

    kernel, at = problem.kernel(), problem.point()
    fractions, *symbols = sympy.field(list(at), sympy.ZZ)
    began = time.perf_counter()
    r = eliminate(kernel, dict(zip(at, symbols, strict=True)) | {"K": fractions})
    report(time.perf_counter() - began, r.numer(*at.values()), r.denom(*at.values()))


@dataclass(slots=True)
class Ratio:
    """A quotient of FLINT polynomials, kept reduced by Henrici's method."""

    n: Any
    d: Any

    def __add__(self, other: Self) -> "Ratio":
        g = self.d.gcd(other.d)
        left, right = self.d // g, other.d // g
        n = self.n * right + other.n * left
        h = n.gcd(g)
        return Ratio(n // h, left * (other.d // h))

    def __mul__(self, other: "Ratio") -> "Ratio":
        g, h = self.n.gcd(other.d), other.n.gcd(self.d)
        return Ratio((self.n // g) * (other.n // h), (self.d // h) * (other.d // g))

    def __neg__(self) -> "Ratio":
        return Ratio(-self.n, self.d)

    def __sub__(self, other: "Ratio") -> "Ratio":
        return Ratio.__add__(self, -other)

    def __truediv__(self, other: Self) -> "Ratio":
        return self * Ratio(other.d, other.n)

    def __pow__(self, k: int) -> "Ratio":
        return Ratio(self.n**k, self.d**k)


def run_flint(problem: Problem) -> None:
    kernel, at = problem.kernel(), problem.point()
    symbols: Any = [flint.fmpz_poly([0, 1])]
    if problem.symbols:
        symbols = flint.fmpz_mpoly_ctx.get(tuple(at), "lex").gens()
    one = symbols[0] ** 0
    names: dict[str, Any] = {name: Ratio(x, one) for name, x in zip(at, symbols, strict=True)}
    names["K"] = lambda k: Ratio(k * one, one)
    began = time.perf_counter()
    r = eliminate(kernel, names)
    report(time.perf_counter() - began, r.n(*at.values()), r.d(*at.values()))


def run_flint_charpoly(problem: Problem, poles: bool = False) -> None:
    """For numbers only: two multi-modular characteristic polynomials of the phase chain."""
    began = time.perf_counter()
    size = 1 + max(source for source, _, _ in problem.phases)
    generator = flint.fmpq_mat(size, size)
    for source, target, text in problem.phases:
        rate = evaluate(text, {"K": flint.fmpq})
        generator[source, source] -= rate
        if target is not None:
            generator[source, target] += rate
    denominator = generator.charpoly()
    for source in range(size):
        generator[source, 0] -= 1
    numerator = generator.charpoly() - denominator
    common = numerator.gcd(denominator)
    numerator, denominator = numerator // common, denominator // common
    factors = denominator.numer().factor()[1] if poles else []
    roots = [root for factor, _ in factors for root, _ in factor.complex_roots()]
    seconds, s = time.perf_counter() - began, problem.point()["s"]
    value = numerator(s) / denominator(s)
    report(seconds, value.p, value.q, *(-float(root.real) for root in roots))


def run_storm(path: str, label: str) -> None:
    """The long-run share of a label in exact mode, reading the file included."""
    import stormpy

    formula = stormpy.parse_properties(f'LRA=? ["{label}"]')[0]
    began = time.perf_counter()
    model = stormpy.build_model_from_drn[stormpy.Rational](path)
    value = stormpy.model_checking(model, formula).get_value(model.initial_states[0])
    above, _, below = str(value).partition("/")
    report(time.perf_counter() - began, above, below or 1)


SCRIPTED = {
    "pari": (["gp", "-q", "-f", "-s", "4G"], pari),
    "giac": (["giac"], giac),
    "maxima": (["maxima", "--very-quiet", "-b"], maxima),
}
IN_PYTHON: dict[str, Callable[[Problem], None]] = {
    "flint": run_flint,
    "flint-charpoly": run_flint_charpoly,
    "flint-poles": lambda problem: run_flint_charpoly(problem, poles=True),
    "sympy": run_sympy,
}


def run(command: list[str], limit: float) -> Result | str:
    """A peer's result, or why there is none."""
    if shutil.which(command[0]) is None:
        return "not installed"
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run(
            ["timeout", "-k", "1", str(limit), *command],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            cwd=folder,
            check=False,
        )
    output = (done.stdout + done.stderr).replace(" E", "E")
    if found := re.search(r"RESULT +([-+.\deE]+) +(-?\d+) +(-?\d+)([-+.\de ]*)", output):
        rates = [float(rate) for rate in found[4].split()]
        return Result(float(found[1]), quotient(int(found[2]), int(found[3])), rates)
    return f"over {limit:g}" if done.returncode in (124, 137, -9) else "no answer"


def measure(peer: str, family: str, size: int, seed: int, limit: float) -> Result | str:
    if peer in IN_PYTHON:
        return run([sys.executable, __file__, peer, family, str(size), str(seed)], limit)
    problem, (command, write) = FAMILIES[family](size, seed), SCRIPTED[peer]
    with tempfile.NamedTemporaryFile("w", suffix=".txt") as script:
        script.write(write(problem.kernel(), problem.point()))
        script.flush()
        return run([*command, script.name], limit)


def measure_storm(path: str, label: str, limit: float) -> Result | str:
    return run([sys.executable, __file__, "storm", path, label], limit)


if __name__ == "__main__":
    sys.setrecursionlimit(100_000)
    if sys.argv[1] == "storm":
        run_storm(*sys.argv[2:])
    else:
        IN_PYTHON[sys.argv[1]](FAMILIES[sys.argv[2]](int(sys.argv[3]), int(sys.argv[4])))
