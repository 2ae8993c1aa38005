"""The cable transformer: a divider made of 75 Ω coax and tees, with no metalwork."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from core import defaults
from core.cables.phasing import CableSet, cut_cables
from core.errors import InputError
from core.physics import multiport
from core.physics.line import Array
from core.physics.response import return_loss_db
from core.physics.twoport import line
from core.stock.parts import Cable

Style = Literal["arms", "parallel"]

STYLES: dict[Style, str] = {"arms": "75 Ω quarter waves", "parallel": "two 75 Ω in parallel"}
_SHORTEST_MM = 100.0  # room for two plugs


@dataclass(frozen=True)
class Harness:
    """One stage halves the power, so four antennas take two. Stages run from the feed outward.

    `arms`: a tee, then an odd quarter wave in each branch; the last ones reach the antennas.
    `parallel`: two odd quarter waves side by side, then a tee; 50 Ω cables go on from there.
    A stage of either kind turns 50 Ω into 56.25 Ω, and two stages turn it back to 50 Ω.
    """

    style: Style
    stages: tuple[CableSet, ...]
    return_loss_db: float
    insertion_loss_db: float

    @property
    def antennas(self) -> int:
        return int(2 ** len(self.stages))

    @property
    def line_ohm(self) -> float:
        return self.stages[0].impedance_ohm / (2 if self.style == "parallel" else 1)


def suits_harness(cable: Cable) -> bool:
    return abs(cable.impedance_ohm - 75) <= 6


def harness_matrix(style: Style, stages: tuple[CableSet, ...], freq_mhz: Array) -> Array:
    """Tees and plugs are taken as ideal."""
    first = stages[0]
    if style == "parallel":
        stage = multiport.fan_out(first.two_port(freq_mhz, abreast=2), 2)
    else:
        tee = multiport.fan_out(line(first.impedance_ohm, 0 * freq_mhz), 2)
        stage = multiport.attach(tee, [multiport.fan_out(first.two_port(freq_mhz))] * 2)
    if len(stages) == 1:
        return stage
    return multiport.attach(stage, [harness_matrix(style, stages[1:], freq_mhz)] * 2)


def design_harness(
    style: Style,
    antennas: int,
    cable: Cable,
    freq_mhz: float,
    reach_mm: float,
    tolerance_deg: float = defaults.PHASE_TOLERANCE_DEG,
) -> Harness:
    if antennas not in (2, 4):
        raise InputError(
            f"A cable transformer feeds 2 or 4 antennas, not {antennas}. Use a rigid coupler.",
            "antennas",
        )
    if not suits_harness(cable):
        raise InputError(
            f"{cable.name} is {cable.impedance_ohm:g} Ω. A cable transformer needs 75 Ω cable, "
            f"such as {defaults.HARNESS_CABLE}.",
            "harness_cable",
        )
    stages = tuple(
        cut_cables(
            cable,
            freq_mhz,
            reach_mm if style == "arms" and count == antennas else _SHORTEST_MM,
            count,
            (1, 2),
            tolerance_deg,
        )
        for count in range(2, antennas + 1, 2)
    )
    matrix = harness_matrix(style, stages, np.array([freq_mhz]))
    loss_db = float(multiport.insertion_loss_db(matrix)[0])
    return Harness(style, stages, float(return_loss_db(matrix[0, 0, 0])), loss_db)
