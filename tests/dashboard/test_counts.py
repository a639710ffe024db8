"""The Counts tool, asked as the page's scripts ask it."""

import base64
import json
import shlex
import shutil

import pytest

import rspcore
from dashboard.app import workspace_of
from dashboard.count_figures import agreement_figure
from dashboard.panels import counts_file, counts_fit, counts_match
from dashboard.panels.state import PageState
from dashboard.tooltip import tooltip
from dashboard.view import Item, View
from dashboard.work.count_marks import RESIDUALS, count_sources, residual_key
from dashboard.work.fit_tasks import Asked, kept_fit
from dashboard.work.picture import Picture
from dashboard.work.studies import questions_of
from dashboard.work.workspace import Lookup
from rspcore.cli import main
from rspcore.places.finding import link_text
from tests.dashboard.counted import DRIVE, QUICK, longest, middle, streets, table, two_way
from tests.dashboard.harness import Tab, offline_app, printed, shows, upload


def with_counts(app, text=None, name="counts.csv", **view):
    tab = Tab.of(app)
    tab.open(**DRIVE, tool="counts", **view)
    assert tab.edit("file", "counts", upload(app, name, text or table())) is None
    return tab


def fitted(app, text=None, **view):
    tab = with_counts(app, text, **QUICK, **view)
    tab.edit("count_reading", "count_column", "cars", step="fit")
    tab.view |= tab.ask("fit")["changes"]
    return tab


def asked(tab, app, question):
    tab.ask("picture")
    tab.ask("counts", {"view": tab.view | {"step": "fit"}})
    return question(View.parse(tab.view), Lookup(workspace_of(app)))


def matches(tab, app):
    return asked(tab, app, questions_of).study.counts.matches


def words(components):
    return json.dumps(components, default=lambda each: each.to_plotly_json(), ensure_ascii=False)


def panel(tab, app):
    tab.ask("counts")
    state = PageState(workspace_of(app), {"view": tab.view})
    return words(counts_file.file_part(state, state.lookup.get(count_sources(state.view, state.lookup))))


def by_mode():
    """Two columns of numbers, and a row for each mode and hour."""
    rows = [row.rsplit(",", 2) for row in table().splitlines()[1:31]]
    lines = [
        f"{place},{mode},{hour},1,{count}" for place, _, count in rows for mode in ("car", "bus") for hour in (7, 8)
    ]
    return "\n".join(["name,lon,lat,mode,hour,late,all", *lines])


def test_a_file_waits_for_its_answers_and_the_page_keeps_what_it_had(shared_app):
    tab = fitted(shared_app)
    before, first = dict(tab.view), matches(tab, shared_app)[0].count
    assert tab.edit("file", "counts", upload(shared_app, "modes.csv", by_mode())) is None
    assert "Any of the columns 'late', 'all'" in panel(tab, shared_app)
    tab.edit("count_reading", "count_column", "all")
    assert "several kinds of traffic" in panel(tab, shared_app)
    assert tab.view | {"asking": ""} == before
    tab.edit("count_reading", "count_where", "mode=car")
    assert (tab.view["asking"], tab.view["model"], matches(tab, shared_app)[0].count) == ("", "", 2 * first)
    assert "the sum of 2 hours" in panel(tab, shared_app)
    for name, text, times in (("count_where", "mode=bus", 4), ("count_where", "mode=car", 2), ("hourly", "yes", 1)):
        tab.edit("count_reading", name, text)
        assert matches(tab, shared_app)[0].count == times * first


def test_the_sites_come_from_a_second_upload(shared_app):
    rows = [row.split(",") for row in table().splitlines()[:31]]
    tab = with_counts(shared_app, "\n".join(f"{row[0]},{row[4]}" for row in rows))
    assert "does not say where" in panel(tab, shared_app)
    tab.edit("file", "count_sites", upload(shared_app, "sites.csv", "\n".join(",".join(row[:3]) for row in rows)))
    assert sum(match.used for match in matches(tab, shared_app)) == 30
    assert "neither an uploaded file" in tab.edit("count_reading", "count_sites", "sites.csv")


@pytest.mark.parametrize(
    ("text", "cause", "answer"),
    [
        ("x,y,count\n385800,6672300,7\n", "“Reference system”", ("count_crs", "EPSG:3067")),
        ("lon,lat,count\n24.94,60.17,many\n", "many", ("count_missing", "many")),
    ],
)
def test_a_question_is_put_in_the_pages_words(shared_app, text, cause, answer):
    tab = with_counts(shared_app, text)
    assert cause in panel(tab, shared_app)
    assert "--" not in panel(tab, shared_app)
    tab.edit("count_reading", *answer)
    assert len(matches(tab, shared_app)) == 1


def test_counts_that_cannot_be_read_are_refused_and_lose_nothing(shared_app):
    tab = with_counts(shared_app)
    before = dict(tab.view)
    assert "km from the network" in tab.edit("file", "counts", upload(shared_app, "bad.csv", "lon,lat,count\n2,48,7"))
    assert tab.view == before


def test_the_list_starts_with_the_counts_to_check(shared_app):
    rows = counts_match.rows(asked(with_counts(shared_app), shared_app, questions_of).study, "")
    assert "Count 31 “Sea”" in words(rows[0])
    assert "Repeated: the same as count 2" in words(rows[1])


def test_a_site_named_by_its_number_is_not_named_twice(shared_app):
    tab = with_counts(shared_app, table().replace("\nSea,", "\n31,"))
    first = words(counts_match.rows(asked(tab, shared_app, questions_of).study, "")[0])
    assert "Count 31" in first
    assert "“31”" not in first


def test_a_click_puts_a_point_on_both_directions_and_can_be_undone(shared_app):
    tab, street = with_counts(shared_app), two_way()
    tab.edit("take", f"l{street[0]}", step="fit", count="31")
    assert not tab.view["count_match"]
    assert "click along one" in tab.edit("take", "n3", step="match")
    tab.edit("take", f"l{street[0]}")
    assert (matches(tab, shared_app)[30].how, matches(tab, shared_app)[30].links) == ("corrected", street)
    tab.edit("put", "3", [])
    tab.edit("uncorrect", "31")
    assert [matches(tab, shared_app)[k].how for k in (2, 30)] == ["removed", "far"]


def test_a_gate_gains_and_loses_streets(shared_app):
    x, y = middle(longest()[0]).coords[0]
    gate = f'wkt,count\n"LINESTRING ({x - 4e-5} {y - 1e-5}, {x + 4e-5} {y + 1e-5})",50\n'
    tab = with_counts(shared_app, gate)
    (match,) = matches(tab, shared_app)
    tab.edit("take", f"l{two_way()[0]}", step="match", count="1")
    assert (match.how, {*matches(tab, shared_app)[0].links}) == ("gate", {*match.links, *two_way()})
    tab.edit("take", f"l{longest()[0]}")
    assert matches(tab, shared_app)[0].links == two_way()


def test_a_count_by_direction_keeps_its_direction(shared_app):
    there, back = two_way()
    tab = with_counts(shared_app, f"source,target,count\n{link_text(streets(), back)},5\n")
    tab.edit("take", f"l{there}", step="match", count="1")
    assert matches(tab, shared_app)[0].links == (back,)


def test_only_what_is_visibly_fixed_is_not_searched(shared_app):
    tab = with_counts(shared_app, beta="0.3", turn_cost="70", within="300", decay="100", measure="net")
    question = Asked.of(View.parse(tab.view))
    assert (question.beta, [name for name, _ in question.travellers.pairs]) == (
        None,
        ["ends", "counts"],
    )
    for name, typed in (("beta", "0,004"), ("turn_cost", "none"), ("within", "1.5 km")):
        assert tab.edit("fix", name, typed) is None
    assert "leaves no trip" in tab.edit("fix", "within", "0")
    tab.view |= tab.ask("fit")["changes"]
    assert asked(tab, shared_app, kept_fit).fit.tested.model.walk == (0.004, None, 1500)
    assert tab.ask("picture")["title"] == "Predicted flow"


def test_the_downloads_are_what_the_command_writes(shared_app, tmp_path, monkeypatch):
    tab = fitted(shared_app)
    tab.edit("set", "count_unit", "cars an hour")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "counts.csv").write_text(table())
    for what, suffix in (
        ("fit", ".csv"),
        ("fit", ".geojson"),
        ("counts", ".csv"),
        ("model", ".json"),
        ("sites", ".csv"),
    ):
        content, command = tab.download(what, suffix)
        assert main([*shlex.split(command)[1:], "-q"]) == 0
        assert content == (tmp_path / shlex.split(command)[-1]).read_bytes()
    content, command = tab.download()
    assert "--model" in command
    assert content == printed(command)


def test_a_bookmark_predicts_without_a_fit_even_when_its_counts_are_gone(shared_app):
    tab = fitted(shared_app, count_unit="cars a day")
    fit, app = asked(tab, shared_app, kept_fit).fit, offline_app()
    again = Tab.of(app)
    assert again.open(**tab.view)["warnings"] == []
    again.ask("counts", step="fit")
    reopened = asked(again, app, kept_fit)
    assert reopened.fit.summary() == fit.summary()
    assert agreement_figure(reopened.fit.tested, "") == agreement_figure(fit.tested, "")
    assert "rsp fit" in words(counts_fit.results(reopened))
    shutil.rmtree(workspace_of(app).uploads.path(tab.view["counts"]).parent)
    again = Tab.of(app := offline_app())
    assert "does without the counts" in again.open(**tab.view)["warnings"][0]
    frame = again.ask("picture")
    assert shows(frame, fit)
    assert (frame["caption"], frame["trust"]) == ("Cars a day, both ways together", fit.prediction.trust)
    model = asked(again, app, lambda view, lookup: questions_of(view, lookup).study.trip_mix.model)
    assert f"R² is {model.record.r2:.2f} on unseen ones. Read {len(model.warnings())} warning" in frame["brief"]
    assert frame["headline"].endswith("that a model fitted to counts predicts.")
    again.edit("file", "counts", upload(app, "counts.csv", table()))
    assert again.view["model"] == tab.view["model"]


@pytest.mark.parametrize(
    "away",
    [
        {"beta": "0.0123"},
        {"measure": "net"},
        {"within": "300"},
        {"ends": "nodes"},
        {"source_area": "24.93,60.16,24.95,60.17"},
        {"aside": "yes"},
    ],
    ids=str,
)
def test_away_from_the_model_the_page_says_so_and_can_go_back(shared_app, away):
    tab = fitted(shared_app)
    before = dict(tab.view)
    frame = tab.ask("picture", **away)
    assert frame["trust"].startswith("These are no longer predictions")
    assert "vehicles" not in frame["caption"].lower()
    assert tab.edit("model") is None
    assert tab.view == before


def test_the_weights_join_the_blend_and_may_be_taken_away_again(shared_app):
    tab = fitted(shared_app, source_area="24.93,60.16,24.95,60.17")
    assert "--source-area" in tab.download("fit")[1]
    assert "other travellers" in tab.ask("picture", source_area="")["trust"]
    tab.edit("model")
    assert tab.ask("picture")["title"] == "Predicted flow"


def test_a_plan_is_told_in_the_unit_of_the_counts(shared_app):
    frame = fitted(shared_app).ask("picture", show="plan", close=link_text(streets(), longest()[0]))
    assert (frame["title"], frame["caption"]) == ("Predicted change", "Change in vehicles, both ways together")


@pytest.mark.parametrize("options", [{"cost": "time"}, {"directed": "no"}], ids=str)
def test_reading_another_network_drops_the_model_and_nothing_else(shared_app, options):
    tab = fitted(shared_app)
    tab.edit("take", f"l{two_way()[0]}", step="match", count="31")
    assert sum("model was fitted" in warning for warning in tab.read_again(**options)["warnings"]) == 1
    assert (tab.view["model"], tab.view["fitted"], tab.view["count_column"]) == ("", "", "cars")
    network, match = asked(tab, shared_app, questions_of).study.network, matches(tab, shared_app)[30]
    assert [network.link_labels[k] for k in match.links] == [streets().link_labels[two_way()[0]]] * (
        1 + network.directed
    )


def test_the_tooltip_has_the_interval_and_the_whole_count(shared_app):
    tab = fitted(shared_app)
    picture = asked(tab, shared_app, Picture.of)
    match = next(each for each in matches(tab, shared_app) if len(each.links) == 1)
    row = picture.result.table(links=True)
    row = dict(zip(row.columns, row.rows[row.positions.index(match.links[0])], strict=True))
    text, number = words(tooltip(picture, Item(True, match.links[0]))), picture.result.unit.number
    assert f"90 % interval: {number(row['predicted_low'])} to {number(row['predicted_high'])}" in text
    assert f'"{match.count:g}"' in text
    assert "Fitted to 30 counts" in text


def test_the_map_marks_links_unlike_the_counted_and_the_tooltip_says_why(shared_app):
    tab = fitted(shared_app, directions="each")
    picture, frame = asked(tab, shared_app, Picture.of), tab.ask("picture")
    unlike = picture.result.prediction.spread.unlike(streets().n_links)
    assert [*base64.b64decode(frame["panes"][0]["unlike"])] == (unlike != "").tolist()
    assert "unlike" in frame["keys"]
    assert "Untested, as it has fewer" in words(tooltip(picture, Item(True, [*unlike].index("quieter"))))


def test_a_downloaded_model_opens_on_another_server_and_a_path_does_not(shared_app, tmp_path, monkeypatch):
    tab = fitted(shared_app, count_unit="cars a day")
    fit, (content, _) = asked(tab, shared_app, kept_fit).fit, tab.download("model", ".json")
    monkeypatch.setenv("RSP_CACHE_DIR", str(tmp_path))
    again = Tab.of(app := offline_app())
    again.open(**DRIVE, tool="counts")
    assert "damaged" in again.edit("file", "model", upload(app, "m.json", content.decode()[:-50]))
    assert again.edit("file", "counts", upload(app, "m.json", content.decode())) is None
    frame = again.ask("picture")
    assert shows(frame, fit)
    assert frame["caption"].startswith("Cars a day")
    assert asked(again, app, kept_fit).fit.summary() == fit.summary()
    (path := tmp_path / "private.json").write_bytes(content)
    assert "is no model" in again.ask("picture", model=str(path))["error"]


def test_attributes_are_taken_up_and_dropped(shared_app):
    tab = with_counts(shared_app, **QUICK)
    tab.edit("count_reading", "count_column", "cars", step="fit")
    tab.edit("learn", "highway")
    tab.view |= tab.ask("fit")["changes"]
    used = asked(tab, shared_app, kept_fit).fit.tested.attributes
    assert "maxspeed" in used
    assert "highway" not in used
    tab.edit("learn", "highway")
    assert tab.view["learn_from"] == ""


def test_sites_are_proposed_without_any_counts(shared_app):
    tab = Tab.of(shared_app)
    tab.open(**DRIVE, tool="counts", step="sites")
    assert "whole number" in tab.edit("sites", "many")
    tab.edit("sites", "4")
    assert [shape["label"] for shape in tab.ask("counts")["shapes"]] == [*"4321"]


def test_residuals_are_held_out_and_names_stay_text(shared_app):
    tab = fitted(shared_app)
    tested = asked(tab, shared_app, kept_fit).fit.tested
    colours = {shape["action"][1]: shape["colour"] for shape in tab.ask("counts")["shapes"]}
    pairs = zip(tested.counts.used, tested.held_out.value, strict=True)
    assert colours == {match.number: residual_key(match.count, held_out).colour for match, held_out in pairs}
    assert [residual_key(count, 100) for count in (0, 70, 100, 150, 300)] == [*RESIDUALS]
    assert agreement_figure(tested, "")["data"][2]["text"][0].startswith("Count 1 “&lt;b&gt;Gate&lt;/b&gt; %&#123;x}”")


def test_a_model_that_is_no_good_says_so_first(shared_app):
    tab = fitted(shared_app, table(shuffled=True))
    study, kept = asked(tab, shared_app, questions_of).study, asked(tab, shared_app, kept_fit)
    assert "does not beat the mean" in words(counts_fit.verdict(View.parse(tab.view), study, kept)[0])
    assert tab.ask("picture")["model"] == "doubtful"


def test_a_correction_marks_the_fit_as_out_of_date(shared_app):
    tab = fitted(shared_app)
    tab.edit("put", "3", [])
    study, kept = asked(tab, shared_app, questions_of).study, asked(tab, shared_app, kept_fit)
    assert "changed since this fit" in words(counts_fit.verdict(View.parse(tab.view), study, kept))


def test_real_counts_replace_simulated_ones_with_their_model_and_unit(shared_app):
    tab = Tab.of(shared_app)
    tab.open(**DRIVE, **QUICK, tool="counts")
    tab.edit("simulate")
    tab.view |= tab.ask("fit")["changes"]
    frame = tab.ask("picture")
    assert shows(frame, rspcore.fit(streets(), "simulated", turn_cost="none", within="inf"))
    assert frame["caption"].startswith("Simulated people")
    tab.edit("file", "counts", upload(shared_app, "counts.csv", table()))
    assert (tab.view["model"], tab.view["count_unit"]) == ("", "")


def test_a_mistyped_address_still_draws_the_counts_and_the_fit_names_the_fault(shared_app):
    tab = with_counts(shared_app, fix_beta="x")
    tab.view["gateways"] = upload(shared_app, "gates.csv", "node,weight\nnowhere,1\n")
    assert tab.ask("counts", step="fit")["title"] == "Counts"
    assert "β must be a number" in tab.ask("fit")["error"]
    assert "gates.csv" in tab.ask("fit", fix_beta="")["error"]


def test_gateways_are_checked_when_they_are_given(shared_app):
    tab, nodes = with_counts(shared_app), streets().nodes
    everywhere = "node,weight\n" + "".join(f"{node},1\n" for node in nodes)
    assert "marked as gateways" in tab.edit("file", "gateways", upload(shared_app, "all.csv", everywhere))
    assert tab.edit("file", "gateways", upload(shared_app, "two.csv", f"node,w\n{nodes[0]},1\n{nodes[9]},2\n")) is None
    assert len(tab.ask("counts")["shapes"][-1]["at"]) == 4
