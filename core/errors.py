"""Errors whose message is written for the user: the value, the cause and the mend."""

from collections.abc import Iterator
from contextlib import contextmanager


class QuarterwaveError(Exception):
    """Something failed for a reason that the user can act on."""


class InputError(QuarterwaveError, ValueError):
    """An impossible or unreadable value. `field` names the answer at fault, where one is."""

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field


class StorageError(QuarterwaveError):
    """The log or another file could not be read or written."""


class InstrumentError(QuarterwaveError):
    """The analyser cannot be reached, or its answer cannot be trusted."""


@contextmanager
def blaming(field: str) -> Iterator[None]:
    """Lay any input error in the block at the door of one answer."""
    try:
        yield
    except InputError as error:
        raise InputError(str(error), field) from None


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put a file name or a row number in front of any input error in the block."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}", error.field) from None


def unexpected(error: Exception) -> QuarterwaveError:
    return QuarterwaveError(f"Quarterwave has a fault, which is worth reporting: {error!r}")
