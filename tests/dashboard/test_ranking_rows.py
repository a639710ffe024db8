"""The ranking gives a road once, and every junction and link can still be had."""

import numpy as np
import pytest

import rspcore
from dashboard.panels.ranking_rows import Page, listing_of


@pytest.fixture(scope="module")
def scores():
    return rspcore.compute(rspcore.load("helsinki", network="drive", directed=True), 0.01)


@pytest.mark.parametrize("rows", ["nodes", "links"])
def test_a_road_has_one_row_that_unfolds_into_all_its_places(scores, rows):
    listing = listing_of(scores, rows, together=True)
    page = Page(listing, "", "rank", "asc", each=False)
    assert page.order[0] == listing.order[0]
    names = [listing.lines(row.stretch) for row in page.rows(10, (), None)]
    assert len({name[0] if rows == "links" else name for name in names}) == 10
    everything = page.rows(len(page.order), page.order.tolist(), None)
    assert sorted(row.row for row in everything) == sorted(listing.order)
    assert Page(listing, "", "rank", "asc", each=True).order.tolist() == listing.order.tolist()

    first, hidden = everything[0], everything[2]
    shown = page.rows(3, (), hidden.row)
    assert [(row.row, row.under) for row in shown[:2]] == [(first.row, False), (hidden.row, True)]
    assert page.rows(3, (), int(page.order[-1]))[-1].row == page.order[-1]
    found = Page(listing, listing.names(hidden.row)[1], "rank", "asc", each=False)
    assert hidden.row in found.order


def test_sorted_by_change_a_road_is_given_by_its_largest(scores):
    listing = listing_of(rspcore.Study(scores.network, close="Kaivokatu").effect(0.01), "links", together=True)
    order = Page(listing, "", "change", "desc", each=False).order
    assert listing.change[order[[0, -1]]].tolist() == [np.nanmax(listing.change), np.nanmin(listing.change)]
    assert len(order) < len(listing.order) / 2


def test_no_two_rows_read_alike():
    listing = listing_of(rspcore.compute(rspcore.load("helsinki"), 0.05, samples=64), "nodes", together=True)
    page = Page(listing, "", "rank", "asc", each=False)
    rows = page.rows(len(page.order), (), None)
    assert len({listing.lines(row.stretch) for row in rows}) == len(rows) < len(page.order)
    assert sum(1 + row.more for row in rows) == len(listing.order)
