"""Cables and whole builds in words and figures."""

from core.cables.harness import Harness
from core.cables.phasing import CableSet
from core.coupler.prediction import Coupler
from core.feed.antenna_cables import antenna_cables
from core.feed.build import Build, Feed, Overall
from core.feed.layout import SAME_WAY_ROUND, Layout
from core.physics.response import plot_grid_mhz, return_loss_db
from core.report import character_drawings
from core.report.blocks import Block, Heading, Note, Picture, Table, warning
from core.report.coupler_text import Fact, coupler_blocks, coupler_picture, match_text, watts_text
from core.report.plot import Plot, Trace
from core.stock.parts import SURENESS
from core.units import Unit, format_frequency, format_length


def harness_picture(harness: Harness) -> Picture:
    return Picture(
        lambda width, plain: character_drawings.harness_sketch(
            harness.style, harness.antennas, width, plain
        ),
    )


def cut_text(cables: CableSet, unit: Unit) -> str:
    waves = f" ({cables.quarter_waves} × λ/4)" if cables.quarter_waves else ""
    return f"{cables.count} × {format_length(cables.length_mm, unit, 0)} of {cables.cable}{waves}"


def cable_blocks(cables: CableSet, unit: Unit) -> list[Block]:
    loss = "not known at this frequency"
    if cables.loss_db is not None:
        loss = f"{cables.loss_db:.2f} dB each ({SURENESS[cables.loss_confidence]})"
    if cables.max_power_w:
        loss += f"; each stands {watts_text(cables.max_power_w)}"
    sure = SURENESS[cables.velocity_factor_confidence]
    mixed = f"about {cables.mixed_reels_deg:.0f}° apart (unverified)"
    facts = [
        ("Cut", cut_text(cables, unit)),
        (
            "Equal within",
            f"{format_length(cables.tolerance_mm, unit)}, which is {cables.tolerance_deg:g}°",
        ),
        ("Loss", loss),
        ("Velocity", f"factor {cables.velocity_factor:g} ({sure})"),
        (
            "Mixed reels",
            mixed + (": use one reel" if cables.mixed_reels_deg > cables.tolerance_deg else ""),
        ),
    ]
    return [Table(facts), *(warning(text) for text in cables.cautions)]


def corrections_text(build: Build, unit: Unit) -> str:
    """Which antennas' cables are longer, in a few words; nothing if all are alike."""
    cables = antenna_cables(build)
    shortest_mm = min((cable.length_mm for cable in cables), default=0.0)
    longer = [cable for cable in cables if cable.length_mm > shortest_mm]
    if not longer:
        return ""
    extras = sorted({format_length(cable.length_mm - shortest_mm, unit) for cable in longer})
    extra = extras[0] if len(extras) == 1 else f"{extras[0]} to {extras[-1]}"
    if build.feed.branch:
        return f"{len(longer)} of them are {extra} longer, to even out the ports' phases"
    numbers = ", ".join(cable.antenna.split()[-1] for cable in longer)
    return f"{extra} longer for antennas {numbers}, to even out the ports' phases"


def correction_blocks(build: Build, unit: Unit) -> list[Block]:
    cables = antenna_cables(build)
    if not any(cable.correction_deg for cable in cables):
        return []
    rows = [
        (
            c.antenna,
            format_length(c.length_mm, unit),
            f"{c.correction_deg:.1f}°" if c.correction_deg else "",
        )
        for c in cables
    ]
    return [
        Heading("Each antenna's cable"),
        Note("Some ports lead the others (simulated), so their cables are longer. Label them."),
        Table(rows, ("To", "Length", "Makes up for"), numeric=(1, 2)),
    ]


def named_cable_sets(feed: Feed) -> list[tuple[str, CableSet]]:
    stages = feed.harness.stages if feed.harness else ()
    names = (
        ("Transformer cables",)
        if len(stages) == 1
        else ("Transformer cables at the feed", "Transformer cables toward the antennas")
    )
    named = [
        *zip(names, stages, strict=False),
        ("Cables to the branch couplers", feed.trunk_cables),
        ("Phasing cables", feed.cables),
    ]
    return [(name, cables) for name, cables in named if cables]


def named_couplers(feed: Feed) -> list[tuple[str, int, Coupler]]:
    """Each kind of coupler, with its title and how many to make."""
    if not feed.branch:
        return [(feed.topology, 1, coupler) for coupler in feed.couplers]
    first, count = feed.couplers[0], feed.couplers[0].geometry.antennas
    if (first.construction(), first.circuit) == (feed.branch.construction(), feed.branch.circuit):
        return [
            (f"Feed and branch couplers: {count + 1} × {Feed(first).topology}", count + 1, first)
        ]
    return [
        (f"Feed coupler: {Feed(first).topology}", 1, first),
        (f"Branch couplers: {count} × {Feed(feed.branch).topology}", count, feed.branch),
    ]


def layout_picture(layout: Layout, unit: Unit) -> Picture:
    return Picture(
        lambda width, plain: character_drawings.array_sketch(layout, unit, width, plain),
    )


def layout_blocks(layout: Layout, unit: Unit) -> list[Block]:
    return [layout_picture(layout, unit), Note(SAME_WAY_ROUND)]


def overall_facts(figures: Overall) -> list[Fact]:
    loss = "unknown" if figures.total_loss_db is None else f"{figures.total_loss_db:.2f} dB"

    def swr(value: float) -> str:
        return f"{value:.1f}" if value < 20 else "over 20"

    facts = [
        ("At the feed", f"{match_text(figures.return_loss_db)} (simulated, with matched antennas)"),
        ("Total loss", f"{loss}, beyond the split"),
        (
            "One bad antenna",
            f"SWR {swr(figures.swr_one_open)} if open, {swr(figures.swr_one_shorted)} if shorted",
        ),
    ]
    if figures.phase_spread_deg:
        tilt = (
            ""
            if figures.beam_tilt_deg is None
            else f" and {figures.beam_tilt_deg:.2f}° of beam tilt"
        )
        cost = f"{figures.gain_lost_db:.3f} dB of gain{tilt}"
        facts.append(("Cable errors", f"{figures.phase_spread_deg:g}° costs at most {cost}"))
    return facts


def predicted_plot(feed: Feed, build: Build, other: Trace | None = None) -> Plot:
    grid_mhz = plot_grid_mhz(build.freq_mhz, 161)
    trace = Trace("predicted", grid_mhz, return_loss_db(feed.s11(grid_mhz)))
    return Plot(trace, build.target_db, build.band_mhz, other)


def title(build: Build) -> str:
    return build.name if build.id is None else f"Build {build.id}: {build.name}"


def headline(build: Build) -> str:
    details = (
        format_frequency(build.freq_mhz),
        build.feed.topology,
        build.status,
        build.date,
        build.builder,
    )
    return " · ".join(filter(None, details))


def build_blocks(build: Build, unit: Unit) -> list[Block]:
    feed = build.feed
    blocks: list[Block] = []
    for name, _, coupler in named_couplers(feed):
        blocks += [Heading(name), coupler_picture(coupler, unit)]
        blocks += coupler_blocks(coupler, unit)
    if feed.harness:
        facts = [
            (
                "Return loss",
                f"{match_text(feed.harness.return_loss_db)} (simulated, with ideal tees)",
            ),
            ("Loss", f"{feed.harness.insertion_loss_db:.2f} dB beyond the split"),
        ]
        blocks += [
            Heading(feed.topology),
            harness_picture(feed.harness),
            Table(facts),
        ]
    for name, cables in named_cable_sets(feed):
        blocks += [Heading(name), *cable_blocks(cables, unit)]
    blocks += correction_blocks(build, unit)
    blocks += [Heading("The whole array"), Table(overall_facts(build.overall))]
    if feed.layout:
        blocks += layout_blocks(feed.layout, unit)
    return blocks + ([Heading("Notes"), Note(build.notes)] if build.notes else [])
