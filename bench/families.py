"""Benchmark model families, as model files and as plain equations for other algebra systems.

    families.py FAMILY SIZE [SEED]     prints the model, without any `show` line

Every family has the same question: R(s) from the start state, in lowest terms.
"""

import random
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from math import comb


@dataclass
class Kernel:
    """(I - q) R = w over the up states; the answer is R[start]. Entries are infix text."""

    start: int = 0
    q: dict[tuple[int, int], str] = field(default_factory=dict)
    w: dict[int, str] = field(default_factory=dict)


# A jump between phases: from, to (None for failure) and rate.
Jump = tuple[int, int | None, str]


@dataclass
class Problem:
    """One process three ways: as a model, as a kernel, and as a Markov chain started in phase 0."""

    lines: list[str]
    kernel: Callable[[], Kernel]
    phases: list[Jump]
    symbols: list[str] = field(default_factory=list)

    def model(self) -> str:
        declaration = ["param " + ", ".join(self.symbols)] if self.symbols else []
        return "\n".join(declaration + self.lines) + "\n"

    def point(self) -> dict[str, int]:
        """Where answers are compared."""
        return {name: 3 * k + 7 for k, name in enumerate(["s", *self.symbols])}


def mesh(n: int, seed: int) -> Problem:
    """A sparse cyclic process: Erlang-2 holding times, three successors, rare failure."""
    rng = random.Random(seed)
    kernel = Kernel()
    problem = Problem([f"states 0..{n}", f"up 0..{n - 1}", "start 0"], lambda: kernel, [])
    for i in range(n):
        rate = f"{rng.randint(100, 999)}/100"
        others = [j for j in range(n) if j not in (i, (i + 1) % n)]
        shares = [rng.randint(100, 400), rng.randint(100, 400), rng.randint(1, 9)]
        targets = [(i + 1) % n, *rng.sample(others, 2), n]
        problem.lines.append(f"clock hold[{i}] ~ erlang(2, {rate})")
        hold = f"(({rate})/(s+{rate}))^2"
        problem.phases.append((2 * i, 2 * i + 1, rate))
        for j, share in zip(targets, [1000 - sum(shares), *shares], strict=True):
            problem.phases.append((2 * i + 1, 2 * j if j < n else None, f"{share}/1000*{rate}"))
            problem.lines.append(f"{i} -> {j} on hold[{i}] with {share}/1000")
            if j < n:
                kernel.q[i, j] = f"({share}/1000)*{hold}"
        kernel.w[i] = f"(1-{hold})/s"
    return problem


def damage(n: int, seed: int, symbolic: bool = False) -> Problem:
    """Wear through n levels (Erlang-2) racing a sudden total failure; acyclic."""
    rng = random.Random(seed)
    kernel = Kernel(start=n - 1)
    problem = Problem([f"states 0..{n}", f"up 1..{n}", f"start {n}"], lambda: kernel, [])
    for k in range(1, n + 1):
        wear, shock = f"({rng.randint(1000, 9999)}/100000)", f"({rng.randint(10, 99)}/100000)"
        if symbolic:
            wear, shock = f"b{k}", f"l{k}"
            problem.symbols += [wear, shock]
        problem.lines += [f"{k} -> {k - 1} after erlang(2, {wear})", f"{k} -> 0 rate {shock}"]
        first = 2 * (n - k)
        problem.phases += [
            (first, first + 1, wear),
            (first + 1, first + 2 if k > 1 else None, wear),
        ]
        problem.phases += [(first, None, shock), (first + 1, None, shock)]
        if k > 1:
            kernel.q[k - 1, k - 2] = f"{wear}^2/(s+{wear}+{shock})^2"
        kernel.w[k - 1] = f"(s+2*{wear}+{shock})/(s+{wear}+{shock})^2"
    return problem


def k_of_n_kernel(k: int, alpha: str, mu: str) -> Kernel:
    """The process seen at the ends of repairs. Its text grows as k^3, so it is made on demand."""
    n = 2 * k

    def during_repair(i: int, j: int, ends: bool) -> str:
        terms = []
        for m in range(j - i + 1):
            pole = f"(s+{mu}+{n - j + m}*{alpha})"
            weight = (-1) ** m * comb(n - i, j - i) * comb(j - i, m)
            terms.append(f"({weight})*" + (f"{mu}^2" if ends else f"({pole}+{mu})") + f"/{pole}^2")
        return "(" + "+".join(terms) + ")"

    kernel = Kernel()
    for i in range(k - 1):
        first = max(i, 1)
        lead = f"{n}*{alpha}/(s+{n}*{alpha})*" if i == 0 else ""
        for j in range(first, k):
            kernel.q[i, j - 1] = lead + during_repair(first, j, True)
        stay = "+".join(during_repair(first, j, False) for j in range(first, k))
        kernel.w[i] = f"{lead}({stay})" + (f"+1/(s+{n}*{alpha})" if i == 0 else "")
    return kernel


def k_of_n(k: int, seed: int, symbolic: bool = False) -> Problem:
    """k-out-of-2k:F, one repairer, Erlang-2 repair that goes on while more components fail."""
    rng = random.Random(seed)
    n = 2 * k
    alpha, mu = f"({rng.randint(11, 99)}/1000)", f"({rng.randint(11, 99)}/10)"
    if symbolic:
        alpha, mu = "al", "mu"
    phases: list[Jump] = [(0, 1, f"{n}*{alpha}")]
    for i in range(1, k):
        phases += [(2 * i - 1, 2 * i, mu), (2 * i, max(2 * i - 3, 0), mu)]
        phases += [
            (x, x + 2 if i < k - 1 else None, f"{n - i}*{alpha}") for x in (2 * i - 1, 2 * i)
        ]
    lines = [
        f"states 0..{k}",
        f"up 0..{k - 1}",
        "start 0",
        f"clock repair ~ erlang(2, {mu})",
        f"0 -> 1 rate {n}*{alpha}",
        f"for i in 1..{k - 1} {{",
        f"  i -> i + 1 rate ({n} - i)*{alpha} keep repair",
        "  i -> i - 1 on repair",
        "}",
    ]
    symbols = [alpha, mu] if symbolic else []
    return Problem(lines, lambda: k_of_n_kernel(k, alpha, mu), phases, symbols)


def dense(n: int, _seed: int) -> Problem:
    """Every state reaches every other, and every rate is its own symbol."""
    kernel = Kernel()
    problem = Problem([f"states 0..{n}", f"up 0..{n - 1}", "start 0"], lambda: kernel, [])
    for i in range(n):
        rates = {j: f"r{i}x{j}" for j in range(n + 1) if j != i}
        total = "(s+" + "+".join(rates.values()) + ")"
        problem.symbols += rates.values()
        problem.lines += [f"{i} -> {j} rate {rate}" for j, rate in rates.items()]
        problem.phases += [(i, j if j < n else None, rate) for j, rate in rates.items()]
        kernel.q.update({(i, j): f"{rate}/{total}" for j, rate in rates.items() if j < n})
        kernel.w[i] = f"1/{total}"
    return problem


FAMILIES: dict[str, Callable[[int, int], Problem]] = {
    "mesh": mesh,
    "damage": damage,
    "damage-symbolic": lambda n, seed: damage(n, seed, symbolic=True),
    "k-of-n": k_of_n,
    "k-of-n-symbolic": lambda k, seed: k_of_n(k, seed, symbolic=True),
    "dense-symbolic": dense,
}

if __name__ == "__main__":
    if len(sys.argv) not in (3, 4) or sys.argv[1] not in FAMILIES:
        sys.exit(f"{__doc__}\nFamilies: {', '.join(FAMILIES)}")
    chosen_seed = int(sys.argv[3]) if len(sys.argv) > 3 else 1
    print(FAMILIES[sys.argv[1]](int(sys.argv[2]), chosen_seed).model(), end="")
