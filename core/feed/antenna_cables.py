"""The cable for each antenna, with its label."""

from dataclasses import dataclass

import numpy as np

from core.feed.build import Build

CORRECTED_FROM_DEG = 1.0


@dataclass(frozen=True)
class AntennaCable:
    antenna: str
    length_mm: float  # from the last divider or tee
    correction_deg: float  # what its extra length makes up for


def antenna_cables(build: Build) -> list[AntennaCable]:
    """In the order of the ports. Where a port leads the latest by over 1°, its cable is longer."""
    feed = build.feed
    cables = feed.cables or (feed.harness.stages[-1] if feed.harness else None)
    if cables is None:
        return []
    waves = feed.matrix(np.array([build.freq_mhz]))[0, 1:, 0]
    leads_deg = np.angle(waves / waves[0], deg=True)
    leads_deg -= leads_deg.min()
    leads_deg[leads_deg <= CORRECTED_FROM_DEG] = 0
    return [
        AntennaCable(
            label, round(cables.length_mm + lead_deg / cables.deg_per_mm, 1), round(lead_deg, 2)
        )
        for label, lead_deg in zip(_labels(build), leads_deg.tolist(), strict=True)
    ]


def _labels(build: Build) -> list[str]:
    """As the sheet numbers a coupler's antenna sockets."""
    branch, antennas = build.feed.branch, build.feed.antennas
    if branch is None:
        return [f"antenna {n + 1}" for n in range(antennas)]
    ways = branch.geometry.antennas
    return [f"branch {n // ways + 1}, antenna {n % ways + 1}" for n in range(antennas)]
