"""Formulas without a model. Their symbols need no declaration."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from . import _engine
from ._errors import InputError
from ._options import FormulaOptions
from ._results import Claim, to_claim
from ._scope import Scope, values_of
from ._text import pairs
from ._value import Operand, Value, read, unwrap, wrap

if TYPE_CHECKING:
    from typing_extensions import Unpack


def invert(transform: Operand, /, **options: Unpack[FormulaOptions]) -> Value:
    """The inverse Laplace transform of a formula in `s`.

    >>> invert("(s + 0.041)/(s + 0.021)^2")
    (1 + 0.02*t)*exp(-0.021*t)
    """
    session, text = read(transform, options)
    # The engine sees this slip only in a text.
    if not isinstance(transform, str):
        symbols = (transform if isinstance(transform, Value) else Value(transform)).symbols
        if "s" not in symbols and (others := sorted({"p", "z"}.intersection(symbols))):
            raise InputError(f"the variable of a transform is `s`, but this has only `{others[0]}`")
    return wrap(session.invert(text))


def laplace(function: Operand, /, **options: Unpack[FormulaOptions]) -> Value:
    """The Laplace transform of a formula in `t`.

    >>> laplace("t*exp(-a*t)")
    1/(s + a)^2
    """
    return wrap(_engine.Session.laplace(*read(function, options)))


def apart(fraction: Operand, /, **options: Unpack[FormulaOptions]) -> Value:
    """The partial fractions of a formula in `s`, or in its only symbol.

    >>> apart("1/(s^2 + s)")
    1/s - 1/(s + 1)
    """
    return wrap(_engine.Session.apart(*read(fraction, options)))


def simplify(formula: Operand, /, **options: Unpack[FormulaOptions]) -> Value:
    """The canonical form of a formula: the same as ``Value(formula)``."""
    return Value(formula, **options)


def check(claim: str, names: Mapping[Any, Operand] | None = None, /, **named: Operand) -> Claim:
    """Decides a claim about formulas. Names in it can be given values of any kind.

    >>> check("f == 1 - exp(-t)", f=invert("1/(s^2 + s)"))
    ok (line 1): check f == 1 - exp(-t)
    """
    given = pairs(names, named)
    values = values_of([unwrap(operand) for _, operand in given])
    session = Scope.of(values).session
    for (name, _), value in zip(given, values, strict=True):
        session = session.let(name, value)
    return to_claim(session.check_formulas(claim))
