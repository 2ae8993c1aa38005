import io
import itertools
import math
from xml.etree import ElementTree

import numpy as np
import pypdf
import pytest
from conftest import FOUR_WAY, planned

from core.coupler.holes import hole_groups
from core.measure.formats.reader import read_sweep
from core.sheet import pdf
from core.sheet.assembly import assembly_steps
from core.sheet.formats import render_sheet

SVG = "{http://www.w3.org/2000/svg}"
NASTY = "</text><b>& (x\\) Łódź"


def holes(coupler):
    return [
        (g.face, h.along_mm, h.across_mm, h.diameter_mm)
        for g in hole_groups(coupler)
        for h in g.holes
    ]


def test_the_holes_of_a_known_coupler(qw, log):
    qw.json(f"log add {FOUR_WAY} --name x --cutout 15.5")
    coupler = log.get(1).feed.coupler
    assert (coupler.geometry.rod_length_mm, coupler.geometry.tube_length_mm) == (355, 375)
    large = sorted(hole[:2] for hole in holes(coupler) if hole[3] > 10)
    assert large == [(face, mm) for face in "AB" for mm in (14, 187.5, 361)]
    assert ("B", pytest.approx(370.13), -9.13, 2.5) in holes(coupler)
    text = qw.text("sheet 1")
    for words in ("173.5 mm", "355.0 mm", "375.0 mm", "15.5 mm", "before drilling", "drain"):
        assert words in text
    assert "reach 5.5 mm" in text
    assert "4.0 mm, 177.5 mm, 351.0 mm from its datum end" in text
    overridden = qw.text("sheet 1 --hole-spacing 20 --flange 30")
    assert "±10.0 mm" in overridden
    assert "wider than the tube" in overridden


@pytest.mark.parametrize("band", ["6m", "70cm", "13cm"])
@pytest.mark.parametrize(
    "answers",
    [
        {"antennas": 3, "common": "end"},
        {"antennas": 4, "topology": 1, "common": "side"},
        {"antennas": 2, "topology": 2, "ports": "end"},
        {"antennas": 8, "shape": "round"},
    ],
)
def test_holes_are_on_the_tube_and_clear_of_each_other(band, answers):
    coupler = planned(band=band, **answers).feed.coupler
    geometry, groups = coupler.geometry, hole_groups(coupler)
    assert sum(group.has_flange for group in groups) == geometry.antennas + 1
    on_tube = [hole for hole in holes(coupler) if hole[0] in "ABCD"]
    assert all(
        size / 2 < along < geometry.tube_length_mm - size / 2 for _, along, _, size in on_tube
    )
    for a, b in itertools.combinations(holes(coupler), 2):
        assert a[0] != b[0] or math.dist(a[1:3], b[1:3]) > (a[3] + b[3]) / 2


def circles_and_lines_mm(page):
    """From the page's own drawing operators. A circle is four curves."""
    circles, lines, path = [], [], []
    for operands, operator in page.get_contents().operations:
        if operator == b"cm":
            assert [float(x) for x in operands[:4]] == [1, 0, 0, 1]
        elif operator in (b"m", b"l", b"c"):
            point = [float(x) * 25.4 / 72 for x in operands[-2:]]
            path = [point] if operator == b"m" else [*path, point]
            if operator == b"c" and len(path) == 5:
                circles.append((*np.mean(path[1:], axis=0), np.ptp(path, axis=0)[0]))
            elif operator == b"l" and len(path) == 2:
                lines.append(math.dist(*path))
    return circles, lines


@pytest.mark.parametrize(("paper", "size_mm"), [("a4", (210, 297)), ("letter", (215.9, 279.4))])
def test_pdf_templates_are_full_size(paper, size_mm):
    build = planned(antennas=8, band="2m", shape="square").build
    pages = pypdf.PdfReader(io.BytesIO(render_sheet(build, "pdf", paper=paper))).pages
    templates = [page for page in pages if "Drilling templates" in page.extract_text()]
    cutouts = 0
    for page in templates:
        assert [float(x) * 25.4 / 72 for x in page.mediabox[2:]] == pytest.approx(size_mm, abs=0.1)
        circles, lines = circles_and_lines_mm(page)
        assert any(abs(length - 100) < 0.01 for length in lines)
        for place, (x, y, diameter) in enumerate(circles):
            if abs(diameter - 16) < 0.01:
                cutouts += 1
                screws = [(abs(a - x), abs(b - y), d) for a, b, d in circles[place + 1 : place + 5]]
                assert np.allclose(screws, (9.13, 9.13, 2.5), atol=0.01)
    assert cutouts == 9


def test_svg_is_full_size_and_keeps_text_as_text():
    build = planned(band="23cm", topology=1, shape="square", name=NASTY, notes=NASTY).build
    root = ElementTree.fromstring(render_sheet(build, "svg"))
    assert root.get("width") == root.get("viewBox").split()[2] + "mm"
    assert sum(c.get("r") == "8.000" for c in root.iter(f"{SVG}circle")) == 3
    assert sum(text.text == NASTY for text in root.iter(f"{SVG}text")) == 2


@pytest.mark.parametrize("dejavu", [True, False])
def test_pdf_keeps_text_as_text(dejavu, monkeypatch):
    if not dejavu:
        monkeypatch.setattr(pdf, "_fonts", lambda: ("Helvetica", "Helvetica-Bold"))
    build = planned(name=NASTY, notes="word " * 15_000).build
    text = pypdf.PdfReader(io.BytesIO(render_sheet(build, "pdf"))).pages[0].extract_text()
    assert NASTY[:-5] in text


@pytest.mark.parametrize(
    ("answers", "ports"),
    [
        ({"antennas": 3}, 4),
        ({"antennas": 8}, 9),
        ({"antennas": "2x4"}, 9),
        ({"topology": "arms"}, 3),
    ],
)
def test_touchstone_is_passive_reciprocal_and_splits_equally(answers, ports):
    build = planned(band="23cm", **answers).build
    s = read_sweep(render_sheet(build, "touchstone")).s
    assert s.shape == (101, ports, ports)
    assert np.allclose(s, s.transpose(0, 2, 1), atol=1e-8)
    assert np.linalg.svd(s, compute_uv=False).max() < 1
    assert np.allclose(s[50, 1:, 0], s[50, 1, 0])
    assert abs(s[50, 1, 0]) ** 2 == pytest.approx(1 / (ports - 1), rel=0.1)


def test_assembly_follows_type_and_metal():
    def steps(**answers):
        return " ".join(step.text for step in assembly_steps(planned(rod=10, **answers).build))

    assert "headless M3 stud" in steps(topology=2, rod_material="aluminium")
    assert "stud" not in steps(topology=1, rod_material="aluminium")
    assert "through the access hole" in steps(topology=2, rod_material="brass")
    assert "lug" not in steps(topology=1, rod_material="copper").replace("plug", "")
    keys = [step.key for step in assembly_steps(planned(antennas=16).build)]
    assert len(keys) == len(set(keys))


def test_one_sheet_covers_a_whole_tree_in_inches():
    text = render_sheet(planned(antennas=12, reach="100in").build, "text", "in").decode()
    for words in ("Feed coupler: 3-way", "Branch couplers: 3 × 4-way", "12 × 100.00 in"):
        assert words in text
