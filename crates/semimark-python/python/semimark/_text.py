"""Python's numbers, names and SymPy expressions as text of the model language."""

from __future__ import annotations

import keyword
import numbers
import sys
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, Protocol, TypeAlias

from ._errors import InputError


class SympyExpression(Protocol):
    """What type checkers know a SymPy expression by."""

    @property
    def free_symbols(self) -> Any: ...


Number: TypeAlias = int | float | Fraction | Decimal
Plain: TypeAlias = Number | str | SympyExpression
Name: TypeAlias = str | SympyExpression
Names: TypeAlias = Mapping[str, str]
"""Each declared name, and whether it is "free", "set", "named" or a "function"."""


def is_sympy(thing: object) -> bool:
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(thing, sympy.Expr)


def is_plain(thing: object) -> bool:
    return isinstance(thing, str | numbers.Real | Decimal) or is_sympy(thing)


def to_text(thing: object, names: Names) -> str:
    """An expression with the same value, where these names are declared."""
    if isinstance(thing, str):
        return thing
    if is_sympy(thing):
        from ._sympy import Printer

        return Printer(names).write(thing)
    if isinstance(thing, numbers.Real | Decimal):
        return number_text(thing)
    raise TypeError(f"a {type(thing).__name__} is no real number, string or SymPy expression")


def number_text(number: numbers.Real | Decimal | Number) -> str:
    """A float counts as the shortest decimal that reads back to it: the one that was typed."""
    if isinstance(number, numbers.Rational):
        # Unlike an int, a Decimal is printed whatever its length.
        above, below = Decimal(int(number.numerator)), Decimal(int(number.denominator))
        return str(above) if below == 1 else f"{above}/{below}"
    decimal = Decimal(float.__repr__(number) if isinstance(number, float) else str(number))
    if decimal.is_nan():
        raise InputError("NaN has no value")
    return str(decimal).lower()


def name_text(name: object) -> str:
    """A name as it is written in a model. `lambda_` stands for what Python keeps to itself."""
    if is_sympy(name) and (getattr(name, "is_symbol", False) or hasattr(name, "indices")):
        name = str(name)
    if not isinstance(name, str):
        raise TypeError(f"a name is a string or a SymPy symbol, not {name!r}")
    return name[:-1] if name.endswith("_") and keyword.iskeyword(name[:-1]) else name


def names_text(names: Name | Iterable[Name]) -> list[str]:
    if isinstance(names, str) or not isinstance(names, Iterable):
        names = [names]
    return [name_text(name) for name in names]


def pairs(mapping: Mapping[Any, Any] | None, named: Mapping[str, Any]) -> list[tuple[str, Any]]:
    """The items of a dictionary and of keyword arguments, in the order given."""
    return [(name_text(name), x) for name, x in [*dict(mapping or {}).items(), *named.items()]]
