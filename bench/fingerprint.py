"""Exact comparison of answers: each is reduced to its value at one point modulo a large prime.

Floating point would not do, since R(s) of a reliable system equals 1/s to hundreds of digits.
"""

import re
import sys

from flint import nmod, nmod_mat

from families import Problem

PRIME = 2**61 - 1
TOKEN = re.compile(r"\d+\.?\d*(?:e[-+]?\d+)?|\w+|\S")

sys.set_int_max_str_digits(0)


def quotient(above: int, below: int) -> int:
    return above * pow(below, -1, PRIME) % PRIME


class Reader:
    """Evaluates infix text. Sums are read in a loop, because answers have a million terms."""

    def __init__(self, text: str, point: dict[str, int]) -> None:
        self.tokens = (match[0] for match in TOKEN.finditer(text))
        self.token = next(self.tokens)
        self.point = point

    def take(self) -> str:
        token, self.token = self.token, next(self.tokens, "")
        return token

    def sum(self) -> int:
        total = 0 if self.token == "-" else self.product()
        while self.token in ("+", "-"):
            total += self.product() if self.take() == "+" else -self.product()
        return total % PRIME

    def product(self) -> int:
        value = self.power()
        while self.token in ("*", "/"):
            times = self.take() == "*"
            value = value * self.power() % PRIME if times else quotient(value, self.power())
        return value

    def power(self) -> int:
        value = self.operand()
        if self.token != "^":
            return value
        self.take()
        return pow(value, int(self.take()), PRIME)

    def operand(self) -> int:
        token = self.take()
        if token == "(":
            value = self.sum()
            self.expect(")")
            return value
        if not token[0].isdigit():
            return self.point[token]
        digits, _, exponent = token.partition("e")
        whole, _, decimals = digits.partition(".")
        return int(whole + decimals) * pow(10, int(exponent or 0) - len(decimals), PRIME) % PRIME

    def expect(self, token: str) -> None:
        if (found := self.take()) != token:
            raise ValueError(f"expected {token or 'the end'}, found {found}")


def of_text(text: str, point: dict[str, int]) -> int:
    reader = Reader(text, point)
    value = reader.sum()
    reader.expect("")
    return value


def of_problem(problem: Problem) -> int:
    """The right fingerprint, from one dense solve of the phase chain at the point."""
    point = problem.point()
    size = 1 + max(source for source, _, _ in problem.phases)
    matrix = nmod_mat(size, size, PRIME)
    for phase in range(size):
        matrix[phase, phase] = point["s"]
    for source, target, text in problem.phases:
        rate = nmod(of_text(text, point), PRIME)
        matrix[source, source] += rate
        if target is not None:
            matrix[source, target] -= rate
    return int(matrix.solve(nmod_mat(size, 1, [1] * size, PRIME))[0, 0])
