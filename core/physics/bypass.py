"""The field that leaks from one lone pin to the next, past the line's own wave.

A single side pin also excites the tube's lowest higher mode, TE11, which is below its cut-off and
dies away. On a short, wide arm enough arrives to couple it to the far pins like a mutual
inductance. That changes S11 where those are lone pins too, in a Type 2 2-way, and elsewhere the
antennas' shares.
"""

import math

import numpy as np

from core.physics.geometry import Shape
from core.physics.line import FREE_SPACE_OHM, Array, Values


def elements(
    shape: Shape, inside_mm: Values, rod_mm: Values, to_cap_mm: Values
) -> tuple[Values, ...]:
    """The cut-off wavenumber, the pins' hold on the mode, and the way from a pin to its cap.

    The cut-off wavelength is about the mean of the two perimeters (Pozar, on coaxial higher modes).
    A radial field cos φ of unit norm puts h = w √(2/A) along a pin of length w, in an air area A.
    """
    widen = 4 / math.pi if shape == "square" else 1.0
    area_mm2 = math.pi / 4 * np.maximum(widen * inside_mm**2 - rod_mm**2, 1e-6)
    hold = (inside_mm - rod_mm) ** 2 / 2 / area_mm2
    return 4 / (widen * inside_mm + rod_mm), hold, to_cap_mm


def mutual_ohm(
    element: tuple[Values, ...], k_per_mm: Values, length_mm: Values, caps: int = 1
) -> Array:
    """Z = j η₀ (k / 2α) h² e^(−αL) (1 − e^(−2αg)), for α = √(kc² − k²) and a cap g behind a pin.

    That is a current element in a waveguide below cut-off, with its image in the cap (Collin, Field
    Theory of Guided Waves). Nothing in it is fitted. It is held finite as the mode nears cut-off.
    """
    cutoff, hold, to_cap_mm = element
    alpha = np.sqrt(np.maximum(cutoff**2 - k_per_mm**2, (0.3 * cutoff) ** 2))
    reach = np.exp(-alpha * length_mm) * (1 - np.exp(-2 * alpha * to_cap_mm)) ** caps
    return np.asarray(1j * FREE_SPACE_OHM * k_per_mm / (2 * alpha) * hold * reach)
