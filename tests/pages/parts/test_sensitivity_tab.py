"""Every view of the Sensitivity tab, on every decision page."""

import json

import pytest

from pages.parts.frame.shell import PAGES
from tests.pages.app import open_page, text_of, type_value

pytestmark = pytest.mark.usefixtures("samples")
every_page = pytest.mark.parametrize("page", PAGES["Decisions"])


def opened(page, view):
    return open_page(page, source="typed", tab="Sensitivity", view=view)


def last_traces(app):
    assert len(app.get("plotly_chart")) > 1, "only the page's main chart was drawn"
    return json.loads(app.get("plotly_chart")[-1].proto.spec)["data"]


@every_page
def test_the_tornado_has_bars_that_reach_both_ways(page):
    lower, higher = last_traces(opened(page, "tornado"))
    assert lower["y"] == higher["y"]
    assert any(down * up < 0 for down, up in zip(lower["x"], higher["x"], strict=True))


@every_page
def test_a_break_even_is_found(page):
    assert "until" in text_of(opened(page, "break_even").tabs[-3])


@every_page
def test_the_sweep_draws_a_line(page):
    assert "lines" in last_traces(opened(page, "sweep"))[0]["mode"]


@every_page
def test_the_map_says_where_you_are(page):
    cells, *_, marker = last_traces(opened(page, "map"))
    assert (cells["type"], marker["name"]) == ("heatmap", "You are here")


def test_a_move_across_the_map_shifts_the_marker_and_leaves_the_map():
    def map_and_marker(app):
        cells, *_, marker = last_traces(app)
        return cells, marker["x"]

    app = opened("pm_interval", "map")
    cells, marker = map_and_marker(type_value(app, "Cost of a service", 450))
    near_cells, near_marker = map_and_marker(type_value(app, "Cost of a service", 600))
    assert near_cells == cells
    assert near_marker != marker
    assert map_and_marker(type_value(app, "Cost of a service", 6000))[0]["x"] != cells["x"]


def test_break_evens_are_sentences():
    app = open_page(
        "repair_limit", source="typed", family="exponential", tab="Sensitivity", view="break_even"
    )
    assert (
        "Finishing every repair stays right until **cost of an exchange unit** is below **800**"
        in text_of(app)
    )
