"""The steps of putting one build together."""

from typing import NamedTuple

from core.coupler.holes import screw, seats_mm
from core.coupler.prediction import Coupler
from core.feed.build import Build
from core.feed.layout import SAME_WAY_ROUND
from core.units import Unit, format_frequency, format_length, format_size


class Step(NamedTuple):
    key: str  # saved with a build once ticked, so never renamed
    text: str


def _joining(coupler: Coupler, unit: Unit) -> list[Step]:
    geometry, inner = coupler.geometry, coupler.inner
    hollow, split = inner.wall_mm is not None, geometry.type == 2
    if inner.material != "aluminium":
        ends = (
            "Close each end of the inner with a soldered disc, within its length. "
            if hollow
            else ""
        )
        seats = (
            ", ".join(format_length(mm, unit) for mm in seats_mm(geometry)) + " from its datum end"
        )
        finish = (
            "Polish the rod, and varnish" if inner.material == "brass" else "Varnish the rod on"
        )
        middle = (
            "Solder the middle pin through the access hole, then the" if split else "Solder the"
        )
        return [
            Step(
                "prepare-rod",
                f"{ends}Mark the rod where each pin meets it, {seats}. "
                "Dimple the marks, and tin them.",
            ),
            Step("finish-rod", f"{finish} all but the tinned spots."),
            Step(
                "join",
                f"{middle} pins at the open ends. Keep the rod centred and the fillets small.",
            ),
        ]
    plugs = "Press a tight aluminium plug into each cut end. " if hollow else ""
    steps = [Step("prepare-rod", f"{plugs}Drill the rod's ends on its axis, and tap them M3.")]
    if split:
        half = format_length(geometry.rod_length_mm / 2, unit)
        steps += [
            Step(
                "split-rod",
                f"Saw the rod in two, each {half} less half a lug's thickness. Tap the inner ends "
                "M3 too, and saw a screwdriver slot in one outer end.",
            ),
            Step(
                "middle-lug",
                "Solder a lug to the common pin, so that its eye will be on the tube's axis, and "
                "fit that connector. Put a half in from each end, and screw them together through "
                "the lug on a headless M3 stud, turning by the slot.",
            ),
        ]
    lugs = "Screw a lug for each pin to the rod's end, fold it back flat, and solder it to its pin."
    return [*steps, Step("join", f"{lugs} Lugs are not in the model, so keep them short.")]


def _coupler_steps(coupler: Coupler, unit: Unit) -> list[Step]:
    geometry = coupler.geometry
    inside, rod = format_size(geometry.inside_mm, unit), format_size(geometry.rod_mm, unit)
    tube_length = format_length(geometry.tube_length_mm, unit)
    steps = [
        Step(
            "measure",
            f"Check with calipers: the tube {inside} inside, the rod {rod}, and your connectors "
            "against the hole list. If one differs, design again with the reading.",
        ),
        Step(
            "cut",
            f"Cut the tube to {tube_length} and the rod to "
            f"{format_length(geometry.rod_length_mm, unit)}. File the ends square, and mark one "
            "end of the tube as the datum.",
        ),
    ]
    if geometry.shape == "round":
        steps.append(
            Step("saddles", "Solder or clamp a saddle to the tube at each side connector.")
        )
    steps.append(
        Step(
            "drill",
            f"Drill every hole, tap the screw holes {screw(coupler.connector)[0]}, and deburr.",
        )
    )
    *before, join = _joining(coupler, unit)
    middle = [step for step in before if step.key == "middle-lug"]
    steps += [step for step in before if step not in middle]
    if geometry.washers:
        steps.append(
            Step(
                "washers",
                "Notch each PTFE washer's rim so that water can pass, "
                "and push them onto the rod, evenly along each arm.",
            )
        )
    fit = (
        f"{'Screw the other' if middle else 'Slide the rod in, and screw the'} connectors on. "
        "Each insulator must end flush with the inside wall, and no screw may reach into the line."
    )
    pins = (
        f"Trim or lengthen each pin to just meet the rod, keeping it "
        f"{format_size(geometry.pin_mm, unit)} thick: a thinner one spoils the tuning."
    )
    if "end" in geometry.end_mounts:
        pins += " Screw each end connector to its cap. It is joined to the rod's end, on its axis."
    plug = " Close the access hole with a metal plug, flush inside." if geometry.type == 2 else ""
    return [
        *steps,
        Step("pins", pins),
        *middle,
        Step("fit", fit),
        join,
        Step("ohmmeter", "With an ohmmeter: every pin joins every other, and none joins the tube."),
        Step("close", f"Fit both end caps, in good contact all round.{plug}"),
    ]


def assembly_steps(build: Build, unit: Unit = "mm") -> list[Step]:
    feed, steps = build.feed, []
    for prefix, title, coupler in (
        ("", "Feed coupler: ", feed.coupler),
        ("branch-", "Branch couplers: ", feed.branch),
    ):
        for key, text in _coupler_steps(coupler, unit) if coupler else ():
            steps.append(Step(prefix + key, title + text if feed.branch else text))
    if feed.cable_sets:
        text = "Cut the cables of each set from one reel, and fit the plugs alike. "
        steps.append(Step("cables", f"{text}The lengths include the plugs."))
    if feed.harness:
        steps.append(
            Step(
                "tees",
                "Join the cables as drawn. Their lengths run from joint to joint, "
                "so take off what any plug or tee adds. Short pieces are best soldered directly.",
            )
        )
    frequency = format_frequency(build.freq_mhz)
    drain = " Keep the drain hole open, at the lowest point." if feed.coupler else ""
    return [
        *steps,
        Step(
            "sweep",
            f"Put a 50 Ω load on every antenna port, and sweep 20 % either side of {frequency}.",
        ),
        Step("seal", f"Seal the joints and plugs against rain.{drain}"),
        Step("mount", SAME_WAY_ROUND),
    ]
