"""Addresses from before the rows of a site made one count."""

from tests.dashboard.counted import DRIVE, table
from tests.dashboard.harness import Tab, upload

MODEL = (
    "beta=0.02,turn_cost=none,within=inf,near=400,constant=12.8381,length=1.70208e-05,"
    "spread=-1.77/1.53/0.63/18.3,held_out=30/0.99/0.98/1,size=145/296,inputs=7796"
)


def bookmark(app, column, labels):
    top, *rows = table().splitlines()[:31]
    text = "\n".join([f"{top},{column}", *(f"{row},{label}" for row in rows for label in labels)])
    tab = Tab.of(app)
    opened = tab.open(
        **DRIVE, counts=upload(app, "old.csv", text), count_column="cars", count_match="3=none", model=MODEL
    )
    return tab, opened["warnings"]


def test_one_whose_rows_now_add_up_says_so(shared_app):
    tab, warnings = bookmark(shared_app, "direction", ("in", "out"))
    assert ["fitted to single rows" in warning for warning in warnings] == [True]
    assert (tab.view["model"], tab.view["count_match"]) == (MODEL, "3=none")


def test_one_whose_file_now_asks_keeps_the_file_and_the_model(shared_app):
    tab, warnings = bookmark(shared_app, "mode", ("car", "bus"))
    assert ["question open" in warning for warning in warnings] == [True]
    assert tab.ask("picture")["title"] == "Predicted flow"
    assert tab.edit("count_reading", "count_where", "mode=car") is None
    assert (tab.view["asking"], tab.view["count_column"], tab.view["count_match"]) == ("", "cars", "3=none")
