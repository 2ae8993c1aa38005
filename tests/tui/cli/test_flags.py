"""The flags come from the questions, so the commands and the wizard cannot drift apart."""

import ast
import importlib
import json

import pytest
from conftest import FOUR_WAY, ROOT, planned

from core.answers import Question
from core.feed import questions as ask
from tui.app import PAGES
from tui.cli.array import array
from tui.shell.page import Page

ARMS = "array --antennas 2 --freq 144.3 --topology arms --reach 1m"
RIGID = "array --antennas 4 --freq 432 --topology 2 --reach 1m"


def test_whatever_the_wizard_asks_a_command_can_be_given():
    flags = {flag for option in array.params for flag in option.opts}
    questions = {q for q in vars(ask).values() if isinstance(q, Question)}
    missing = {q.name for q in questions if not flags & {q.flag, *q.switches}}
    # The wizard's own note, --save, and two that `cables` has.
    assert missing == {"pair_for", "name", "degrees", "wavelengths"}


def test_the_names_that_1_0_stored_are_still_asked():
    stored = """antennas band freq region market target topology stock pair pair_for shape inside
        rod wall tube_shape tube_material rod_material connector common ports overhang gap end_gap
        washers washer flange hole_spacing hole cutout pin harness_cable harness_vf cable reach
        trunk cut vf phase layout vertical vertical_beamwidth horizontal horizontal_beamwidth boom
        slack name builder notes date status"""
    assert set(stored.split()) <= {q.name for q in vars(ask).values() if isinstance(q, Question)}


def test_array_gives_what_the_wizard_would(qw):
    answers = {"vf": "0.7", "target": "30", "pin": "2", "overhang": "5", "rod": "10"}
    shown = qw.json(f"{RIGID} --half-waves", *(f"--{k}={v}" for k, v in answers.items()))
    feed = planned(antennas=4, freq=432, topology=2, reach="1m", cut="half waves", **answers).feed
    assert shown["geometry"] == vars(feed.coupler.geometry)
    assert (shown["geometry"]["pin_mm"], shown["target_db"]) == (2, 30)
    assert shown["cables"]["length_mm"] == pytest.approx(5 * 0.7 * 299792.458 / 432 / 2, abs=0.1)


def test_a_tree_s_branches_can_have_answers_of_their_own(qw):
    tree = qw.json("array --antennas 2x4 --freq 432 --reach 1m --pin 2 --branch-connector sma")
    couplers = tree["coupler"], tree["branch"]
    assert [coupler["connector"]["name"] for coupler in couplers] == ["N", "SMA"]
    assert tree["geometry"]["pin_mm"] == tree["branch"]["geometry"]["pin_mm"] == 2


def test_a_pair_can_be_named(qw):
    names = "30 x 30 x 2 mm aluminium tube", "12 mm brass rod"
    coupler = qw.json(RIGID, "--pair", " | ".join(names))["coupler"]
    assert (coupler["outer"]["name"], coupler["inner"]["name"]) == names
    assert "names no tube and rod" in qw.error(RIGID, "--pair", "a | b")


@pytest.mark.parametrize(
    ("line", "flag"),
    [
        (ARMS, "--cable RG6"),
        (ARMS, "--trunk 2m"),
        (ARMS, "--connector SMA"),
        (ARMS, "--half-waves"),
        (ARMS, "--owned"),
        (RIGID, "--trunk 2m"),
        (RIGID, "--harness-cable RG6"),
        (RIGID, "--common end"),
        (RIGID, "--end-gap 4"),
        (RIGID, "--washer 4"),
        (RIGID, "--wall 3"),
        (RIGID, "--boom 1m"),
        (RIGID, "--branch-pin 2"),
        (RIGID, "--cap 5"),
        (f"analyze {FOUR_WAY}", "--shim 1"),
        ("array --antennas 2 --freq 432 --layout 2x1 --vertical 2m", "--reach 1m"),
        ("array --antennas 2 --freq 432 --layout 2x1 --vertical 2m", "--horizontal 1m"),
        ("array --antennas 2 --freq 432 --layout 2x1 --vertical 2m", "--vertical-beamwidth 20"),
        ("design --antennas 8 --freq 432 --market eu", "--ports end"),
        ("design --antennas 8 --freq 432 --market eu", "--region 2"),
        (f"analyze {FOUR_WAY}", "--end-gap 5"),
        (f"analyze {FOUR_WAY} --model ideal", "--inner-material copper"),
        (f"log add {FOUR_WAY} --name x", "--vf 0.7"),
        ("stock add --shape round --outside 9 --material brass", "--vf 0.7"),
    ],
)
def test_a_flag_with_no_effect_gets_a_notice_and_indeed_has_none(qw, line, flag):
    def design(document):
        return {k: v for k, v in document.items() if k not in ("answers", "uid", "id", "geometry")}

    status, out, err = qw.run(f"{line} {flag} --json")
    assert (status, err.count("\n")) == (0, 1)
    assert err.startswith(f"Notice: {flag.split()[0]} has no effect")
    with_flag, without = design(json.loads(out)), design(qw.json(line))
    for document in with_flag, without:
        (document.get("coupler") or {}).pop("circuit", None)  # it holds the washers' thickness
    assert with_flag == without


@pytest.mark.parametrize("band", ["2m", "70cm", "23cm", "13cm"])
@pytest.mark.parametrize("antennas", [2, 3, 4, 8])
def test_with_no_market_each_pair_is_sold_in_one(qw, band, antennas):
    for candidate in qw.json(f"design --antennas {antennas} --band {band}")["candidates"]:
        assert candidate["outer"]["market"] == candidate["inner"]["market"]


def test_every_named_page_is_there_and_no_other_is_asked_for():
    for path in PAGES.values():
        module, _, name = f"tui.{path}".rpartition(".")
        assert issubclass(getattr(importlib.import_module(module), name), Page)
    asked = {
        node.args[0].value
        for file in (ROOT / "tui").rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text()))
        if isinstance(node, ast.Call)
        and ast.unparse(node.func).endswith((".ask_for", ".named_page"))
        and isinstance(node.args[0], ast.Constant)
    }
    assert {"sheet", "help"} <= asked <= set(PAGES)
