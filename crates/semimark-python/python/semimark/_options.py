"""Digits, horizon and limits, as keyword arguments."""

from __future__ import annotations

import difflib
import operator
from collections.abc import Iterable, Mapping
from typing import Any, TypedDict

from . import _engine
from ._errors import InputError
from ._text import Name, Plain, to_text


class Options(TypedDict, total=False):
    """The keyword arguments that say how a model or a formula is worked out."""

    digits: int
    """The significant digits of decimals; 10 unless given."""
    until: Plain | None
    """The time up to which a function with a delay inside a loop is written out."""
    timeout: float | None
    """The seconds after which a call ends with a LimitError."""
    max_degree: int
    max_terms: int
    max_integer_digits: int
    max_states: int
    max_steps: int
    max_precision: int


class FormulaOptions(Options, total=False):
    """The same for a formula without a model."""

    symbolic: Name | Iterable[Name]
    """Names that are single symbols, though they may look like products."""


def positive(name: str, count: int, bits: int) -> int:
    """A count for the engine. One that is too large for it meets a limit there."""
    if operator.index(count) < 1:
        raise InputError(f"`{name}` has to be at least 1")
    return min(operator.index(count), (1 << bits) - 1)


def to_engine(
    options: Mapping[str, Any], overrides: Iterable[tuple[str, str | None]] = ()
) -> _engine.Options:
    for name in options.keys() - Options.__annotations__.keys():
        near = difflib.get_close_matches(name, Options.__annotations__, n=1)
        hint = f"did you mean '{near[0]}'?" if near else ", ".join(Options.__annotations__)
        raise TypeError(f"there is no option '{name}' ({hint})")
    digits, until, timeout = (options.get(name) for name in ("digits", "until", "timeout"))
    if timeout is not None and not timeout > 0:
        raise InputError("`timeout` has to be a positive number of seconds")
    return _engine.Options(
        None if digits is None else positive("digits", digits, 32),
        None if until is None else to_text(until, {}),
        timeout,
        {name: positive(name, x, 64) for name, x in options.items() if name.startswith("max_")},
        list(overrides),
    )
