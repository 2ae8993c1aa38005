"""The fields for a connector's sizes, wherever they are asked for."""

from collections.abc import Sequence

from core.parts import Connector
from core.units import Unit, format_size
from tui.widgets.form import Field

_ABOUT = {
    "flange": ("Flange", "Your connector's, from side to side."),
    "hole_spacing": ("Hole spacing", "Between two neighbouring screw holes, centre to centre."),
    "hole": ("Screw hole", "Its diameter, which decides the thread."),
    "cutout": ("Cut-out", "The hole that the connector needs in the tube."),
    "pin": ("Pin", "Its diameter where it runs to the rod. This changes the tuning."),
}


def connector_fields(
    names: Sequence[str], unit: Unit, known: Connector | None = None
) -> list[Field]:
    """The sizes of a `known` connector are the defaults."""

    def default(name: str) -> str:
        size_mm = getattr(known, f"{name}_mm", None)
        return format_size(size_mm, unit) if size_mm else "not known" * bool(known)

    return [
        Field(name, _ABOUT[name][0], _ABOUT[name][1], default=default(name), unit=unit)
        for name in names
    ]
