"""The report for a client: what it says, in which order, and that its command writes it again."""

import base64
import html
import io
import math
import re
import shlex
import subprocess
from pathlib import Path

import numpy as np
import pytest
from pypdf import PdfReader

from benchmarks.networks import street_like
from rspcore import InputError, Study, export, load
from rspcore.cli import main
from rspcore.exports import export_bytes
from rspcore.exports.report.pdf import continued
from rspcore.exports.titles import place_title
from rspcore.report import LoadReport
from tests.analysis.networks import from_pairs, village
from tests.counts.towns import TRUTH, by_ids, counted, expected
from tests.exports.readback import svg_texts


def flat(text):
    return " ".join(text.split())


def page_text(path):
    page = Path(path).read_text("utf-8").partition("<main>")[2]
    return flat(html.unescape(re.sub(r"<[^>]*>", " ", page)))


def maps(path):
    """The texts on each picture of a web page."""
    found = re.findall(r'svg\+xml;base64,([^"]*)', Path(path).read_text("utf-8"))
    return [svg_texts(base64.b64decode(each)) for each in found]


def pdf_pages(path):
    return [flat(page.extract_text()) for page in PdfReader(io.BytesIO(Path(path).read_bytes())).pages]


def in_order(text, *parts):
    for part in parts:
        assert flat(part) in text
        text = text.partition(flat(part))[2]


@pytest.fixture(scope="module")
def drivers():
    return Study(load("helsinki", network="drive", directed=True, cost="time"), preset="drive")


@pytest.fixture(scope="module")
def fitted():
    town = street_like(500)
    truth = expected(town, 0.007, **TRUTH)
    counts = counted(town, truth, 30, among=np.flatnonzero(truth > np.median(truth)))
    return Study(town, counts=counts, turn_cost=100, within=1000, count_unit="walkers").fit(0.01)


def test_a_plan_reads_in_order_with_the_figures_of_its_answer(drivers, tmp_path):
    plan = drivers.replace(close="Kaivokatu", plan_name="Car-free")
    answer = plan.answer()
    effect = answer.effects[0]
    gains, loses = (effect.moved(1, gaining=way)[0] for way in (True, False))
    busiest = effect.unit.amount(effect.before.both_ways()[effect.closed_links].max())
    assert f"{answer.rows[0].cells[0].value} of trips" == busiest
    for name in ("r.pdf", "r.html"):
        plan.report(tmp_path / name)
    pages = pdf_pages(tmp_path / "r.pdf")
    assert 2 <= len(pages) <= 3
    assert flat(answer.headline) in pages[0]
    assert "Mannerheimintie" in pages[0]
    for text in (" ".join(pages), page_text(tmp_path / "r.html")):
        in_order(
            text,
            *("Helsinki: what would “Car-free” change for drivers?", "The plan: Car-free", "Close Kaivokatu"),
            *(answer.headline, *(cell.value for cell in answer.rows[0].cells), "Who gains and who loses"),
            *(str(gains.name), *effect.street_change(gains.position)[::-1]),
            *(str(loses.name), *effect.street_change(loses.position)[::-1]),
            *("How far to trust it", "modelled trips, not counted ones", "could not apply 22 restrictions"),
            *("β = 0.083 /s", "Kivimäki", "© OpenStreetMap contributors", "rsp rank helsinki"),
        )
        assert "--keep-all" not in text
    assert not re.search(r"<script|https?://", (tmp_path / "r.html").read_text("utf-8"))


def test_two_plans_are_each_set_against_today_on_one_scale(drivers, tmp_path):
    a, b = drivers.replace(close="Mikonkatu"), drivers.replace(close="Kaivokatu", plan_name="Bold")
    a.report(tmp_path / "r.html", other=b)
    text = page_text(tmp_path / "r.html")
    in_order(text, "plan A compare with “Bold”", "Close Mikonkatu", "Close Kaivokatu", a.answer(other=b).headline)
    first, second, legend, _ = maps(tmp_path / "r.html")
    assert ("1" in first, "1" in second) == (True, False)
    # The small plan comes first, but the scale is the large one's.
    b.report(tmp_path / "b.html")
    assert legend[-2] == maps(tmp_path / "b.html")[1][-2]


def test_a_model_brings_its_counts_its_held_out_figures_and_its_warnings(fitted, tmp_path):
    model, network = fitted.tested.model, fitted.network
    busiest = int(fitted.links.argmax())
    plan = fitted.study.replace(counts=None, close=[(network.source[busiest], network.target[busiest])])
    assert model.warnings()
    spearman = fitted.tables()[0].rows["this model"]["Spearman"][0]
    for study, more in ((fitted.study, "Likely range"), (plan, "No count has tested the change")):
        study.report(tmp_path / "r.html")
        text = page_text(tmp_path / "r.html")
        in_order(
            text,
            "estimates of walkers, from 30 counts",
            *(each[-30:] for each in model.warnings()),
            f"held out at random {spearman}",
        )
        assert more in text
        assert "not counted ones" not in text
    picture = svg_texts(export_bytes(plan.effect(), ".svg", view=(-180, -80, 180, 80)))
    assert "Count" in picture
    assert flat(model.trust()) in flat(" ".join(picture))
    fitted.study.report(tmp_path / "r.html")
    assert {f"{count:,.0f}" for count in fitted.tested.counts.values} & set(maps(tmp_path / "r.html")[0])
    assert "no command can repeat it" in page_text(tmp_path / "r.html")

    fitted.study.report(tmp_path / "r.html", beta=1)
    in_order(text := page_text(tmp_path / "r.html"), "not counted ones", "not predictions")
    assert "Spearman is" not in text


def test_warnings_of_the_load_the_travellers_and_a_sample_are_passed_on(tmp_path):
    study = Study(load("helsinki", network="drive", keep_all=True), preset="walk")
    study.report(tmp_path / "r.html", samples=20)
    picture = flat(" ".join(svg_texts(export_bytes(study.scores(samples=20), ".svg"))))
    for text in (page_text(tmp_path / "r.html"), picture):
        in_order(text, "Pedestrians here use the driving network.", "Estimate from 20", "with no trips between them")


def test_users_words_stay_text_and_long_ones_stay_on_the_page(tmp_path):
    name, town = "#panic() <b> $x$ " + "W" * 40, village()
    labels = ["High Street", "High Street", "L" * 150, "", "Back Lane", "\U00013000 Road"]
    plan = Study(town.replace(link_labels=labels), close="Back Lane", plan_name=name)
    for file in ("r.pdf", "r.html"):
        plan.report(tmp_path / file, 0.01, title="= <script> *a*")
    assert "<b>" not in (tmp_path / "r.html").read_text("utf-8")
    for text in (" ".join(pdf_pages(tmp_path / "r.pdf")), page_text(tmp_path / "r.html")):
        in_order(text, "= <script> *a*", "#panic() <b> $x$")
    plan.today.report(tmp_path / "r.pdf", 0.01)
    text = " ".join(pdf_pages(tmp_path / "r.pdf"))
    assert "Link 30 – 12345678901" in text
    # No line holds so many, so the name was broken.
    assert ("L" * 150 in text.replace(" ", ""), "L" * 150 in text) == (True, False)


@pytest.mark.parametrize(
    "asked",
    [
        "rank town.graphml --beta 0.01 --close 'Back Lane' --vs-add=-5,30 --vs-plan-name Bridge --title 'A & B'",
        "rank town.graphml --beta 0.01 --close 'Back Lane' --no-comparison --measure closeness",
        "rank town.graphml --detour 0.1 --via 'High Street' --close 'Back Lane'",
        "rank communities --beta 1 --samples 5 --seed 3 --links -o map.html",
        "trip town.graphml --beta 0.01 --from 2 --to 4",
        "compare town.graphml --beta 0.01 --vs-beta inf --side-by-side",
        "sweep communities --betas 0,0.1,1,inf",
        "bottlenecks communities --merge",
        "critical town.graphml --beta 0.01 --top 2",
        "sites helsinki --network drive -n 3 --seed 2",
        "fit helsinki --network drive --counts simulated --beta 0.01 --turn-cost 100 --within 1000 --seed 4",
    ],
)
def test_the_command_in_a_report_writes_it_again(asked, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    export(Study(village()).scores(1), "town.graphml")

    def written(words):
        assert main(words) == 0
        return Path("r.html").read_text("utf-8")

    first = written([*shlex.split(asked), "--report", "r.html"])
    assert capsys.readouterr().out == ""
    command = html.unescape(re.sub(r"<[^>]*>", "", first.partition("<pre>")[2])).strip()
    assert command.startswith(f"rsp {asked.split()[0]} ")
    Path("r.html").unlink()
    assert written(shlex.split(command)[1:]) == first


def test_the_command_names_files_without_their_folders(tmp_path):
    export(Study(village()).scores(1), tmp_path / "town.graphml")
    Study(load(tmp_path / "town.graphml")).report(tmp_path / "r.html", 1)
    in_order(text := page_text(tmp_path / "r.html"), "a folder that has town.graphml", "rsp rank town.graphml")
    assert tmp_path.name not in text


def test_a_shell_joins_the_lines_of_a_printed_command():
    words = ["printf", "%s\n", "--title", "it's " * 50, "", "/a" * 120, *["--close", "High Street"] * 9]
    lines = list(continued(shlex.join(words)))
    assert max(map(len, lines)) <= 96
    assert (
        subprocess.run(["sh"], input="\n".join(lines), capture_output=True, text=True).stdout.splitlines() == words[2:]
    )


def test_a_graph_has_nodes_and_no_streets(tmp_path):
    Study(from_pairs(["ab", "bc", "bd"])).report(tmp_path / "r.html", 1)
    text = page_text(tmp_path / "r.html")
    assert "Busiest of all: b, with" in text
    assert not re.search("street|junction|traffic", text)


@pytest.mark.parametrize(
    ("name", "title"),
    [("campo-grande.osm.gz", "Campo Grande"), ("new_york-latest.osm.pbf", "New York"), ("roads.gpkg", "Roads")],
)
def test_a_file_is_called_by_its_place(name, title):
    assert place_title(village().replace(name=name, report=LoadReport(f"maps/{name}"))) == title


def test_a_report_is_a_pdf_or_a_page(drivers, tmp_path):
    with pytest.raises(InputError, match=r"end its name in \.pdf or \.html"):
        drivers.report(tmp_path / "r.docx")


def test_streets_without_names_go_by_a_named_count(tmp_path):
    town = village().replace(labels=[""] * 5, link_labels=[""] * 6)
    counts = by_ids(town, [5], [120], name=["Old Mill"])
    Study(town, counts=counts).report(tmp_path / "r.html", math.inf)
    in_order(page_text(tmp_path / "r.html"), "Near the count at Old Mill", "no model was fitted to them")
