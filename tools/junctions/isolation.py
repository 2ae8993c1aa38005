"""Solves run in child processes, since the mesher now and then hangs, crashes or folds a mesh."""

import multiprocessing
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

multiprocessing.set_forkserver_preload(["fullwave"])


def isolated(function: Callable[..., Any], *args: object, timeout_s: float = 120) -> Any:
    """What the function returns, or None if it fails."""
    with multiprocessing.get_context("forkserver").Pool(1) as pool:
        try:
            return pool.apply_async(function, args).get(timeout_s)
        except Exception as error:
            print("not solved:", args, repr(error), flush=True)
            return None


def sound_junction(kind: str, sizes: Any, kds: Sequence[float]) -> np.ndarray | None:
    """A junction has no reactance at zero frequency. A bad mesh gives it some: try another."""
    import fullwave

    for fineness in (1.0, 0.8):
        s = isolated(fullwave.junction, kind, sizes, (0.05, 0.1, *kds), 3, fineness, timeout_s=30)
        if s is None:
            return None
        if np.abs((2 * s[0] - s[1]).imag).max() < 0.002:
            return s[2:]
        print("unsound:", kind, sizes, fineness, flush=True)
    return None
