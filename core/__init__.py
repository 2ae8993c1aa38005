"""Quarterwave without a terminal. The names in `__all__` are public and will stay.

Everything else, every submodule included, is internal. See docs/commands.md.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from core.coupler.prediction import analyze
    from core.errors import InputError, QuarterwaveError
    from core.physics.geometry import Geometry
    from core.physics.line import la0by_impedance_ohm, line_impedance_ohm

__all__ = [
    "Geometry",
    "InputError",
    "QuarterwaveError",
    "analyze",
    "la0by_impedance_ohm",
    "line_impedance_ohm",
]


def __getattr__(name: str) -> Any:
    """Imported on first use, so that the wizard can paint before numpy has loaded."""
    if name not in __all__:
        raise AttributeError(f"module 'core' has no attribute '{name}'")
    homes = ("errors", "physics.line", "physics.geometry", "coupler.prediction")
    modules = (importlib.import_module(f"core.{home}") for home in homes)
    return next(getattr(module, name) for module in modules if hasattr(module, name))
