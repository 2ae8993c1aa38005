"""Frozen dataclasses to JSON values and back. Reading checks every value against its type."""

import dataclasses
import math
import os
import types
import typing
from functools import cache
from typing import Any, Literal, TypeVar, Union

from core.errors import InputError
from core.text import printable, quoted

Record = TypeVar("Record")

_LARGEST = 1e15


def to_json(value: Any) -> Any:
    """Plain JSON values, in which every number is finite or None."""
    if dataclasses.is_dataclass(value):
        return {f.name: to_json(getattr(value, f.name)) for f in dataclasses.fields(value)}
    if isinstance(value, dict):
        return {key: to_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [to_json(item) for item in value]
    if hasattr(value, "tolist"):
        return to_json(value.tolist())
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def from_json(kind: type[Record], value: Any) -> Record:
    """Keys that `kind` does not have are passed over, and absent ones take their defaults."""
    return typing.cast(Record, _read(kind, value, kind.__name__.lower()))


@cache
def _fields(kind: Any) -> list[tuple[str, Any, bool]]:
    hints = typing.get_type_hints(kind)
    return [
        (f.name, hints[f.name], f.default is f.default_factory is dataclasses.MISSING)
        for f in dataclasses.fields(kind)
    ]


def _read(kind: Any, value: Any, path: str) -> Any:
    if kind is float or kind is int:
        if type(value) in (int, float) and abs(value) < _LARGEST and kind(value) == value:
            return kind(value)
    elif kind is str:
        if isinstance(value, str):
            return printable(value)
    elif kind is bool:
        if isinstance(value, bool):
            return value
    elif dataclasses.is_dataclass(kind):
        if isinstance(value, dict):
            return _read_record(kind, value, path)
    else:
        origin, options = typing.get_origin(kind), typing.get_args(kind)
        if origin in (Union, types.UnionType):
            if value is None and type(None) in options:
                return None
            return _read(options[0], value, path)
        if origin is Literal and value in options:
            return options[options.index(value)]
        if origin is tuple and isinstance(value, list):
            kinds = options[:1] * len(value) if options[-1] is ... else options
            if len(kinds) == len(value):
                return tuple(_read(k, item, path) for k, item in zip(kinds, value, strict=True))
        if origin is dict and isinstance(value, dict):
            return {printable(key): _read(options[1], item, path) for key, item in value.items()}
    raise InputError(f"{path} cannot be {quoted(value)}.")


def _read_record(kind: Any, value: dict[str, Any], path: str) -> Any:
    found = {}
    for name, hint, required in _fields(kind):
        if name in value:
            found[name] = _read(hint, value[name], f"{path}.{name}")
        elif required:
            raise InputError(f"{path}.{name} is missing.")
    return kind(**found)


def new_uid() -> str:
    """A name for a record that stays its own in any log."""
    return os.urandom(16).hex()
