"""The builder's own measurements of a connector, in place of the catalog's."""

from dataclasses import replace

from core.answers import Answers
from core.coupler import workshop
from core.coupler.prediction import Coupler
from core.feed.build import Build
from core.feed.questions import CONNECTOR_SIZES, FLANGE_SIZES
from core.stock.parts import Connector


def overridden(connector: Connector, answers: Answers) -> Connector:
    """It counts as measured once every size that is drilled to is given."""
    sizes = {f"{size.name}_mm": answers[size] for size in CONNECTOR_SIZES if size in answers}
    whole = all(size in answers for size in FLANGE_SIZES)
    confidence = "measured" if whole else connector.confidence
    return replace(connector, **sizes, confidence=confidence)


def with_flanges(build: Build, answers: Answers) -> Build:
    """For a sheet, when the connectors were bought after the build was saved."""

    def refitted(coupler: Coupler | None) -> Coupler | None:
        if coupler is None:
            return None
        connector = overridden(coupler.connector, answers)
        snags = workshop.remarks(coupler.geometry, coupler.outer, coupler.inner, connector)
        cautions = tuple(dict.fromkeys([*workshop.grave_texts(snags), *coupler.cautions]))
        return replace(coupler, connector=connector, cautions=cautions)

    if not any(size in answers for size in FLANGE_SIZES):
        return build
    feed = build.feed
    return replace(
        build, feed=replace(feed, coupler=refitted(feed.coupler), branch=refitted(feed.branch))
    )
