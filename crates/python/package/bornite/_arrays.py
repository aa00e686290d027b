"""Converts the inputs that the compiled module cannot read in place."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

# The names that the fields of a record may have, in lower case, in the order (E, px, py, pz).
_FIELDS = (("e", "t", "energy"), ("px", "x"), ("py", "y"), ("pz", "z"))


def momenta(value: object, legs: int) -> NDArray[np.float64]:
    """Return momenta as a C-ordered array of doubles, of shape (..., legs, 4)."""
    array = _numbers("momenta", value)
    if array.shape[-2:] != (legs, 4):
        raise InputError(f"momenta has the shape {array.shape}, but it must be (..., {legs}, 4)")
    return np.require(array, np.float64, ["C", "A", "E"])


def broadcast(
    name: str, value: object, dtype: np.dtype[Any], leading: tuple[int, ...], tail: tuple[int, ...]
) -> NDArray[Any]:
    """Return a C-ordered array of the shape leading + tail. Only the leading axes broadcast."""
    array = _numbers(name, value)
    shape = leading + tail
    wrong_shape = f"{name} has the shape {array.shape}, but these momenta need {shape}"
    if tail and array.shape[-len(tail) :] != tail:
        raise InputError(wrong_shape)
    with np.errstate(invalid="ignore"):
        converted = array.astype(dtype, copy=False)
    if dtype.kind != "f" and not np.array_equal(converted, array):
        raise InputError(f"{name} must hold {'booleans' if dtype.kind == 'b' else 'whole numbers'}")
    try:
        return np.require(np.broadcast_to(converted, shape), dtype, ["C", "A", "E"])
    except ValueError:
        raise InputError(wrong_shape) from None


def _numbers(name: str, value: Any) -> NDArray[Any]:
    """Return a plain array of real numbers, with the components of four-vectors in a last axis."""
    if all(hasattr(type(value), component) for component in "txyz"):
        # The `vector` package stores (x, y, z, t) or other coordinates, and derives the rest.
        return np.stack([_numbers(name, getattr(value, c)) for c in "txyz"], axis=-1)
    if isinstance(value, list | tuple) and not _is_plain(value):
        value = [_numbers(name, item) for item in value]
    try:
        array = np.asanyarray(value)
        if array.dtype.kind == "O":
            array = array.astype(np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} is not a regular array of numbers: {error}") from None
    if array.dtype.names:
        return np.stack([_numbers(name, array[f]) for f in _fields(name, array.dtype.names)], -1)
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must hold real numbers, not {array.dtype}")
    if isinstance(array, np.ma.MaskedArray):
        array = np.ma.filled(array.astype(np.float64), np.nan)
    return np.asarray(array)


def _is_plain(value: object) -> bool:
    """Whether it is a Python number, or nested lists of them, which NumPy reads at once."""
    if isinstance(value, list | tuple):
        return all(map(_is_plain, value))
    return isinstance(value, float | int)


def _fields(name: str, fields: tuple[str, ...]) -> list[str]:
    """Return the fields of a record that hold E, px, py and pz."""
    found = [[field for field in fields if field.lower() in names] for names in _FIELDS]
    if any(len(matches) != 1 for matches in found):
        raise InputError(
            f"{name} has the fields {fields}, but it needs one each for E, px, py and pz; "
            "the vector package converts other coordinates"
        )
    return [matches[0] for matches in found]
