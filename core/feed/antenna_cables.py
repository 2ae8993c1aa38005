"""The cable for each antenna, with its label, and the band over which their phases hold.

Seen from behind, with the inner conductors on the upper and the right halves of a crossed Yagi,
the wave is right-hand (IEEE) when the vertical leads by 90°. A feed point that stands s ahead leads
by 360° s/λ.
"""

import math
from dataclasses import dataclass

import numpy as np

from core.cables.phasing import CableSet
from core.feed.build import Build, Feed
from core.feed.layout import Place
from core.physics.line import LIGHT_MM_MHZ, Array

CORRECTED_FROM_DEG = 1.0
_HORIZONTAL_LAGS_DEG = {"rhcp": 90.0, "lhcp": -90.0}


@dataclass(frozen=True)
class AntennaCable:
    antenna: str
    port: str  # the divider's socket that it starts from
    length_mm: float  # finished, from the last divider or tee, with any delay line
    cut_mm: float  # less the plugs and tees, and less a delay line of another cable
    delay_line_mm: float  # of the length, for polarisation or a feed point that stands forward
    correction_deg: float  # for a port that leads the others
    whole_waves_less: int
    off_deg: float  # what its delay differs by from the others', which holds at one frequency


def _port_leads_deg(feed: Feed, freq_mhz: float) -> Array:
    waves = feed.matrix(np.array([freq_mhz]))[0, 1:, 0]
    leads_deg = np.angle(waves / waves[0], deg=True)
    leads_deg -= leads_deg.min()
    return np.where(leads_deg > CORRECTED_FROM_DEG, leads_deg, 0)


def _delays_deg(feed: Feed, freq_mhz: float) -> tuple[Array, Array]:
    """What each cable has to add, and what each feed point's place makes it lead by."""
    forward_mm = np.array(feed.phasing.forward_mm or [0.0] * feed.antennas)
    ahead_deg = 360 * forward_mm * freq_mhz / LIGHT_MM_MHZ
    wanted_deg = ahead_deg.copy()
    if feed.phasing.polarisation:
        horizontal_deg = (
            ahead_deg[1] - ahead_deg[0] + _HORIZONTAL_LAGS_DEG[feed.phasing.polarisation]
        )
        wanted_deg = np.array([0, 180 - (180 - horizontal_deg) % 360])
    return wanted_deg - wanted_deg.min(), ahead_deg


def _places(feed: Feed) -> list[Place]:
    ways = 2 if feed.harness else feed.couplers[-1].geometry.antennas
    return feed.layout.places(ways) if feed.layout else []


def _waves_less(feed: Feed, cables: CableSet) -> list[int]:
    if not (feed.phasing.whole_waves and feed.layout):
        return [0] * feed.antennas
    least_mm = cables.plugs_mm + cables.tees_mm + 50
    spare_mm = [cables.length_mm - max(place.reach_mm, least_mm) for place in _places(feed)]
    return [max(math.floor(mm * cables.deg_per_mm / 360), 0) for mm in spare_mm]


def _labels(feed: Feed) -> list[tuple[str, str]]:
    """Of each antenna, and of its socket as the sheet numbers them."""
    ports = [f"antenna {n + 1}" for n in range(feed.antennas)]
    if feed.branch:
        ways = feed.branch.geometry.antennas
        ports = [f"branch {n // ways + 1}, antenna {n % ways + 1}" for n in range(feed.antennas)]
    names = [f"row {place.row}, column {place.column}" for place in _places(feed)] or ports
    return list(
        zip(["vertical", "horizontal"] if feed.phasing.polarisation else names, ports, strict=True)
    )


def antenna_cables(build: Build) -> list[AntennaCable]:
    """In the order of the ports."""
    feed, cables = build.feed, build.feed.to_antennas
    if cables is None or feed.is_lone_cable:
        return []
    own_line = feed.phasing.delay_line
    delays_deg, ahead_deg = _delays_deg(feed, build.freq_mhz)
    found = []
    for labels, lead_deg, delay_deg, ahead, waves in zip(
        _labels(feed),
        _port_leads_deg(feed, build.freq_mhz).tolist(),
        delays_deg.tolist(),
        ahead_deg.tolist(),
        _waves_less(feed, cables),
        strict=True,
    ):
        plain_mm = cables.length_mm + (lead_deg - 360 * waves) / cables.deg_per_mm
        delay_mm = delay_deg / (own_line or cables).deg_per_mm
        found.append(
            AntennaCable(
                *labels,
                length_mm=round(plain_mm + delay_mm, 1),
                cut_mm=cables.bare_mm(plain_mm if own_line else plain_mm + delay_mm),
                delay_line_mm=round(delay_mm, 1),
                correction_deg=round(lead_deg, 2),
                whole_waves_less=waves,
                off_deg=round(delay_deg - ahead - 360 * waves, 2) + 0.0,
            )
        )
    return found


def phase_band_mhz(build: Build, cables: list[AntennaCable]) -> tuple[float, float] | None:
    """Where the phases stay within the cables' tolerance; None if they do at any frequency.

    Delays that differ by φ at f are off by φ Δf/f.
    """
    spread_deg = np.ptp([cable.off_deg for cable in cables]) if cables else 0
    if spread_deg < 0.1 or build.feed.to_antennas is None:
        return None
    share = min(build.feed.to_antennas.tolerance_deg / float(spread_deg), 1)
    return build.freq_mhz * (1 - share), build.freq_mhz * (1 + share)
