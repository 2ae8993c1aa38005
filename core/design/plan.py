"""From a set of answers to a whole build. Each figure is worked out when first asked for."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

from core.design.answers import BRANCH, DETAILS, Answers
from core.design.brief import types_for
from core.design.build import Build, Feed, Overall, new_build, overall
from core.design.cables import (
    DEFAULT_PHASE_TOLERANCE_DEG,
    CableSet,
    phasing_cables,
    with_velocity_factor,
)
from core.design.harness import DEFAULT_HARNESS_CABLE, STYLES, Harness, Style, design_harness
from core.design.layout import (
    DEFAULT_SLACK_MM,
    TREES,
    Layout,
    check_grid,
    dl6wu_spacing_mm,
    grids,
    parse_pair,
)
from core.design.level import Level
from core.errors import InputError, blaming
from core.parts import MARKETS
from core.physics.line import LIGHT_MM_MHZ
from core.physics.response import DEFAULT_TARGET_DB
from core.storage.catalog import Catalog
from core.text import either
from core.units import parse_frequency_mhz

DEFAULT_CABLE = "LMR-400"
_REGIONS = {"us": 2, "au": 3}  # of the markets outside IARU region 1


class Plan:
    def __init__(self, texts: Mapping[str, str], catalog: Catalog) -> None:
        self.answers, self.catalog = Answers(dict(texts)), catalog

    def changed(self, texts: Mapping[str, str]) -> "Plan":
        return Plan({**self.answers.texts, **texts}, self.catalog)

    def for_every_level(self) -> "Plan":
        """With the answers about the first coupler given for a tree's second as well."""
        return self.changed({BRANCH + name: text for name, text in self.answers.texts.items()})

    @cached_property
    def ways(self) -> tuple[int, ...]:
        """Of each level's coupler. The answer is a count, or a tree such as 2x4."""
        text = self.answers.text("antennas")
        if "x" in text.lower():
            ways = parse_pair(text, "antennas")
            if ways not in TREES.get(ways[0] * ways[1], ()):
                trees = either(f"{a}x{b}" for (a, b), *_ in TREES.values())
                raise InputError(f"There is no {ways[0]}x{ways[1]} tree. Try {trees}.", "antennas")
            return ways
        count = self.answers.count("antennas", "count of antennas", 2, max(TREES)) or 2
        if count > 8 and count in TREES:
            return TREES[count][0]
        types_for(count)
        return (count,)

    @property
    def antennas(self) -> int:
        return math.prod(self.ways)

    @property
    def region(self) -> int:
        return self.answers.count("region", "region", 1, 3) or _REGIONS.get(self.market, 1)

    @property
    def market(self) -> str:
        return self.answers.choice("market", MARKETS) or "eu"

    @cached_property
    def freq_mhz(self) -> float:
        with blaming("freq"):
            if self.answers.text("freq"):
                return parse_frequency_mhz(self.answers.text("freq"))
            return self.catalog.band_frequency_mhz(self.answers.text("band") or "2m", self.region)

    @property
    def band_mhz(self) -> tuple[float, float] | None:
        return self.catalog.band_edges_mhz(self.freq_mhz, self.region)

    @property
    def target_db(self) -> float:
        return self.answers.number("target", "target return loss", 10, 45) or DEFAULT_TARGET_DB

    @cached_property
    def levels(self) -> list[Level]:
        return [
            Level(
                replace(self.answers, prefix=prefix),
                self.catalog,
                ways,
                self.freq_mhz,
                self.target_db,
                self.market,
            )
            for prefix, ways in zip(("", BRANCH), self.ways, strict=False)
        ]

    @property
    def harness_styles(self) -> list[Style]:
        return list(STYLES) if self.ways in ((2,), (4,)) else []

    @property
    def topologies(self) -> list[str]:
        """Those that suit every level."""
        types = [str(t) for t in (1, 2) if all(t in types_for(ways) for ways in self.ways)]
        return [*types, *self.harness_styles]

    @property
    def harness_style(self) -> Style | None:
        return next((s for s in self.harness_styles if s == self.answers.text("topology")), None)

    @property
    def harnesses(self) -> list[Harness]:
        return [self._harness(style) for style in self.harness_styles]

    def _harness(self, style: Style) -> Harness:
        with blaming("harness_cable"):
            cable = self.catalog.cable(self.answers.text("harness_cable") or DEFAULT_HARNESS_CABLE)
        cable = with_velocity_factor(
            cable, self.answers.number("harness_vf", "velocity factor", 0.3, 1)
        )
        return design_harness(
            style, self.antennas, cable, self.freq_mhz, self.reach_mm, self.phase_deg
        )

    @cached_property
    def layout(self) -> Layout | None:
        """None if there is none, or if it was for another count of antennas."""
        text = self.answers.text("layout")
        grid = parse_pair(text, "layout") if text else None
        if grid is None or grid not in grids(self.antennas):
            return None
        slack_mm = self.answers.length_mm("slack")
        return Layout(
            *grid,
            vertical_mm=self._spacing_mm("vertical") if grid[0] > 1 else 0.0,
            horizontal_mm=self._spacing_mm("horizontal") if grid[1] > 1 else 0.0,
            boom_run_mm=self.answers.length_mm("boom", long=True) or 0.0,
            slack_mm=DEFAULT_SLACK_MM if slack_mm is None else slack_mm,
        )

    def check_layout(self) -> None:
        if text := self.answers.text("layout"):
            check_grid(self.antennas, parse_pair(text, "layout"))

    def _spacing_mm(self, plane: str) -> float:
        beamwidth_deg = self.answers.number(f"{plane}_beamwidth", "beamwidth", 3, 180)
        if (spacing_mm := self.answers.length_mm(plane, long=True)) is not None:
            return spacing_mm
        if beamwidth_deg is None:
            raise InputError(f"Give the {plane} spacing, or the beamwidth in that plane.", plane)
        return round(dl6wu_spacing_mm(self.freq_mhz, beamwidth_deg), 0)

    @property
    def usual_reach_mm(self) -> float:
        """A placeholder for a small array: 1.2 wavelengths and some slack."""
        return round(1.2 * LIGHT_MM_MHZ / self.freq_mhz + 500, -2)

    def _typed_reach_mm(self, name: str) -> float:
        reach_mm = self.answers.length_mm(name, long=True)
        return self.usual_reach_mm if reach_mm is None else reach_mm

    @property
    def reach_mm(self) -> float:
        return self.layout.reach_mm(self.ways[-1]) if self.layout else self._typed_reach_mm("reach")

    @property
    def phase_deg(self) -> float:
        return (
            self.answers.number("phase", "phase tolerance", 0.1, 90) or DEFAULT_PHASE_TOLERANCE_DEG
        )

    def _phasing(self, reach_mm: float, count: int) -> CableSet:
        return phasing_cables(
            self.catalog.cable(self.answers.text("cable") or DEFAULT_CABLE),
            self.freq_mhz,
            reach_mm,
            count,
            half_waves=self.answers.text("cut") == "half waves",
            tolerance_deg=self.phase_deg,
            velocity_factor=self.answers.number("vf", "velocity factor", 0.3, 1),
        )

    @cached_property
    def feed(self) -> Feed:
        style = self.harness_style
        cables = None if style == "arms" else self._phasing(self.reach_mm, self.antennas)
        if style:
            return Feed(harness=self._harness(style), cables=cables, layout=self.layout)
        feed = Feed(self.levels[0].coupler) if len(self.ways) == 1 else self._tree()
        return replace(feed, cables=cables, layout=self.layout)

    def _tree(self) -> Feed:
        reach_mm = (
            self.layout.trunk_reach_mm(self.ways[1])
            if self.layout
            else self._typed_reach_mm("trunk")
        )
        trunk = self._phasing(reach_mm, self.ways[0])
        return Feed(self.levels[0].coupler, trunk_cables=trunk, branch=self.levels[1].coupler)

    @cached_property
    def overall(self) -> Overall:
        return overall(self.feed, self.freq_mhz)

    @cached_property
    def build(self) -> Build:
        texts = self.answers.texts
        details = {name: texts[name] for name in DETAILS if self.answers.text(name)}
        build = new_build(self.feed, self.freq_mhz, self.target_db, self.band_mhz, **details)
        return replace(build, answers={k: v for k, v in texts.items() if v and k not in DETAILS})


def answers_from(build: Build) -> dict[str, str]:
    """Answers that start a new design where an old build ended."""
    if build.answers is not None:
        return dict(build.answers)
    feed = build.feed
    texts = {
        "antennas": str(feed.antennas),
        "freq": f"{build.freq_mhz:g}",
        "target": f"{build.target_db:g}",
    }
    if feed.cables:
        texts |= {"cable": feed.cables.cable, "reach": f"{feed.cables.reach_mm:g} mm"}
    for coupler in feed.couplers[:1]:
        geometry = coupler.geometry
        texts |= {
            "topology": str(geometry.type),
            "inside": f"{geometry.inside_mm:g} mm",
            "wall": f"{coupler.outer.wall_mm:g} mm",
            "tube_shape": geometry.shape,
            "tube_material": coupler.outer.material,
            "rod": f"{geometry.rod_mm:g} mm",
            "rod_material": coupler.inner.material,
            "connector": coupler.connector.name,
            "washers": str(geometry.washers),
        }
    return texts
