"""Formulas outside any model: their operands bring their own symbols and assumptions."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence

from . import _engine
from ._text import is_sympy, to_text


class Scope:
    """A session, in which operands are turned into text.

    An operand is a native value, a number, a string or a SymPy expression.
    """

    def __init__(self, session: _engine.Session):
        self.session = session

    @classmethod
    def of(cls, operands: Sequence[object], options: _engine.Options | None = None) -> Scope:
        """One that knows the symbols, general laws and assumptions of these operands."""
        values = [operand for operand in operands if isinstance(operand, _engine.Value)]
        scope = cls(_engine.Session.about(values, options))
        for expression in filter(is_sympy, operands):
            from ._sympy import free_names

            scope.declare(free_names(expression))
        return scope

    def names(self) -> dict[str, str]:
        return dict(self.session.names())

    def declare(self, symbols: Iterable[str]) -> None:
        if new := set(symbols) - self.names().keys():
            self.session, _ = self.session.run("param " + ", ".join(sorted(new)))

    def value(self, operand: object) -> _engine.Value:
        if isinstance(operand, _engine.Value):
            return operand
        return self.session.simplify(to_text(operand, self.names()))

    def text(self, operand: object) -> str:
        """An expression for the operand. A value gets a name that nothing else has."""
        if not isinstance(operand, _engine.Value):
            return to_text(operand, self.names())
        names = self.names()
        name = next(f"value{k}" for k in itertools.count(1) if f"value{k}" not in names)
        self.session = self.session.let(name, operand)
        return name


def values_of(operands: Sequence[object]) -> list[_engine.Value]:
    """Each operand as a value. All but values are read with the symbols of the others known."""
    scope = Scope.of(operands)
    return [scope.value(operand) for operand in operands]


def fill(template: str, *operands: object) -> tuple[_engine.Session, str]:
    """The template with names for the operands in its braces, and the session that knows them."""
    values = values_of(operands)
    scope = Scope.of(values)
    text = template.format(*map(scope.text, values))
    return scope.session, text
