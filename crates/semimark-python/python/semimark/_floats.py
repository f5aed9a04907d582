"""A value at points that are floats or arrays of them."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from . import _engine

if TYPE_CHECKING:
    import numpy
    from numpy.typing import NDArray


def at_point(value: _engine.Value, point: Mapping[str, float]) -> float:
    # The engine wants a variable. One that does not occur changes nothing.
    point = point or {"_": 1.0}
    return array("d", value.evaluate(list(point), array("d", point.values()).tobytes()))[0]


def on_arrays(
    value: _engine.Value, arrays: Mapping[str, Any], exactly: Callable[[dict[str, Any]], float]
) -> NDArray[numpy.float64]:
    """`exactly` gives the value at one point whose coordinates no double can hold."""
    import numpy

    columns = numpy.broadcast_arrays(*(_coordinates(name, x) for name, x in arrays.items()))
    points = numpy.stack(columns, axis=-1)
    if points.dtype == object:
        rows = points.reshape(-1, len(columns))
        results = numpy.array([exactly(dict(zip(arrays, x, strict=True))) for x in rows], float)
    else:
        results = numpy.frombuffer(value.evaluate(list(arrays), points.tobytes())).copy()
    return results.reshape(columns[0].shape)


def _coordinates(name: str, given: Any) -> NDArray[Any]:
    """As doubles where that loses nothing, and else as Python objects."""
    import numpy

    column = numpy.asarray(given)
    kind, size = column.dtype.kind, column.dtype.itemsize
    if kind not in "fiubOU" or (kind == "O" and any(x is None for x in column.flat)):
        raise TypeError(f"`{name}` needs real numbers, not {given!r}")
    if kind == "f" and size < 8:
        # Through their decimals, so that a single-precision 0.1 is a tenth too.
        return column.astype(str).astype(numpy.float64)
    fits = size == 8 if kind == "f" else kind in "iub" and (abs(column.astype(float)) < 2**53).all()
    return column.astype(numpy.float64 if fits else object)
