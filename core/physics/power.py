"""How much power the air inside a coupler stands."""

import math

from core.physics.geometry import BORE_PINS, SYSTEM_OHM, Geometry

# A third of dry air's 3 kV/mm at sea level, for damp, height and burrs. A rule of thumb.
WORKING_PEAK_V_PER_MM = 1000.0
_EDGE_CROWDING = 2.0


def air_gap_limit_w(geometry: Geometry) -> float:
    """The power, with matched antennas, at which the strongest field reaches the working limit.

    On a round conductor of diameter d in a bore D, E = 2V / (d ln(D/d)) (the coaxial line); taking
    a square tube as its inscribed circle errs on the safe side. That is applied to the rod and
    to the pin. At the rod's end and at a socket's back E = V/gap, doubled for the edge. The peak
    voltage is highest at the common port, where it is √(2 P · 50 Ω).
    """
    rod, pin, inside = geometry.rod_mm, geometry.pin_mm, geometry.inside_mm
    effective_mm = min(
        rod / 2 * math.log(inside / rod),
        pin / 2 * math.log(BORE_PINS),  # where it leaves the connector's 50 Ω PTFE bore
        min(map(geometry.gap_at_mm, geometry.end_mounts)) / _EDGE_CROWDING,
    )
    if geometry.has_backs:
        in_hole_mm = pin / 2 * math.log((geometry.cutout_mm or math.inf) / pin)
        # The insulator holds none of the voltage back, which errs on the safe side.
        to_back_mm = min(map(geometry.air_at_mm, geometry.mounts)) / _EDGE_CROWDING
        effective_mm = min(effective_mm, in_hole_mm, to_back_mm)
    return power_at_peak_w(WORKING_PEAK_V_PER_MM * effective_mm)


def power_at_peak_w(peak_v: float) -> float:
    return peak_v**2 / (2 * SYSTEM_OHM)
