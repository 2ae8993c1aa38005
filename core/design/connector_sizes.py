"""The builder's own measurements of a connector, in place of the catalog's."""

from collections.abc import Mapping
from dataclasses import replace

from core.design import workshop
from core.design.answers import Answers
from core.design.build import Build
from core.design.coupler import Coupler
from core.parts import Connector

FLANGE_SIZES = ("flange", "hole_spacing", "hole", "cutout")  # these leave the tuning alone
CONNECTOR_SIZES = (*FLANGE_SIZES, "pin")


def overridden(connector: Connector, answers: Answers) -> Connector:
    """It counts as measured once every size that is drilled to is given."""
    given = {f"{name}_mm": answers.length_mm(name) for name in CONNECTOR_SIZES}
    sizes = {name: mm for name, mm in given.items() if mm is not None}
    whole = all(f"{name}_mm" in sizes for name in FLANGE_SIZES)
    confidence = "measured" if whole else connector.confidence
    return Connector(**{**vars(connector), **sizes, "confidence": confidence})


def with_flanges(build: Build, texts: Mapping[str, str | None]) -> Build:
    """For a sheet, when the connectors were bought after the build was saved."""
    answers = Answers({name: texts.get(name) or "" for name in FLANGE_SIZES})

    def refitted(coupler: Coupler | None) -> Coupler | None:
        if coupler is None:
            return None
        connector = overridden(coupler.connector, answers)
        snags = workshop.remarks(coupler.geometry, coupler.outer, coupler.inner, connector)
        cautions = tuple(dict.fromkeys([*workshop.grave_texts(snags), *coupler.cautions]))
        return replace(coupler, connector=connector, cautions=cautions)

    if not any(answers.texts.values()):
        return build
    feed = build.feed
    return replace(
        build, feed=replace(feed, coupler=refitted(feed.coupler), branch=refitted(feed.branch))
    )
