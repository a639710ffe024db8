"""Closures and candidates in the Bottlenecks tool. A click makes the plan that has the listed figure."""

from playwright.sync_api import expect

import rspcore
from tests.dashboard.harness import printed

FIRST = "#bottlenecks-results .place >> nth=0"


def test_a_click_on_a_street_makes_the_plan_with_its_figure(visit, server):
    screen = visit(server + "?example=helsinki&network=drive&beta=0.03&tool=bottlenecks&find=streets")
    found = rspcore.Study(rspcore.load("helsinki", network="drive")).critical(0.03, streets=True)
    first = found.entries[0]
    figure = found.figures(first)[0].split()[0]
    screen.says(FIRST, first.label)
    screen.says(FIRST, figure)
    assert screen.download("CSV", "#bottlenecks-results") == printed(screen("#bottlenecks-results code").inner_text())
    screen(FIRST).click()
    screen.says("#plan-results tbody tr:has-text('Average') >> nth=0", figure)
    assert (screen.address("close"), screen.address("like_for_like")) == (first.label, "yes")


def test_candidates_under_a_plan_are_set_against_that_plan(visit, server, tmp_path):
    network = rspcore.load("communities")
    study = rspcore.Study(network, add=["A1,B6"])
    (tmp_path / "new.csv").write_text("name,source,target\nNear,A1,A5\n<b>Far</b>,A1,C1\n")
    found = study.critical(1.0, candidates=tmp_path / "new.csv")
    screen = visit(server + "?example=communities&beta=1&add=A1,B6&tool=bottlenecks&find=candidates")
    with screen.page.expect_file_chooser() as chooser:
        screen.press("File of candidates")
    chooser.value.set_files(tmp_path / "new.csv")
    screen.says(FIRST, "<b>Far</b>")
    expect(screen("#bottlenecks-results .place")).to_have_count(2)
    screen.says("#bottlenecks-results code", "--candidates new.csv")
    screen(FIRST).click()
    saving = found.figures(found.entries[0])[0].split()[0].removeprefix("−")
    screen.says("#plan-movers", f"Against plan B, trips get {saving} % shorter")
