"""A message mentions its setting; the command and the page each have their word for it."""

import ast
import pickle
import re
from pathlib import Path

import pytest

from dashboard.wording import for_page
from rspcore import InputError, Study, load
from rspcore.readers.options import Options
from rspcore.settings import STUDY_SETTINGS, settings_of
from tests.dashboard.harness import Tab, offline_app, upload

ROOT = Path(__file__).resolve().parents[1]
SETTINGS = {*STUDY_SETTINGS, *settings_of(Options), "beta"}


def written(folder, name, text):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def both(said):
    """What Python and the page are told, which a trip to another process does not change."""
    again = pickle.loads(pickle.dumps(said))
    assert (str(again), for_page(again)) == (str(said), for_page(said))
    return str(said), for_page(said)


def test_an_error_keeps_its_setting_under_the_files_name(tmp_path):
    with pytest.raises(InputError) as caught:
        load(written(tmp_path, "use --cost.csv", "source,target\nä,b\n"), encoding="ascii")
    command, page = both(caught.value)
    assert caught.value.args == (command,)
    assert command.startswith("use --cost.csv: ")
    assert command.endswith("give the right --encoding.")
    assert page == command.replace("--encoding", "“Text encoding”")


def test_a_note_keeps_its_setting_and_a_users_words_stay(tmp_path):
    network = load(written(tmp_path, "a.csv", "source,target,see --snap,x --directed\na,b,1,2\nb,c,3,4\n"))
    (note,) = (each for each in network.summary() if each.startswith("Not used"))
    start = "Not used: 'see --snap', 'x --directed'. Use"
    assert both(note) == (
        f"{start} --cost and --weight to choose columns.",
        f"{start} “Cost” and “Weight” to choose columns.",
    )


@pytest.mark.parametrize(
    ("settings", "command", "page"),
    [
        ({"turn_cost": -1}, "turn_cost: -1 is no turn cost", "“A corner costs”: -1 is no turn cost"),
        ({"source_area": ["900,900,901,901"]}, "on the network (longitude comes first).", "one on the network."),
    ],
)
def test_the_page_has_its_own_words(tmp_path, settings, command, page):
    with pytest.raises(InputError) as caught:
        Study(load(written(tmp_path, "a.csv", "source,target\na,b\nb,c\n")), **settings)
    assert command in str(caught.value)
    assert page in for_page(caught.value)


def test_a_file_of_trips_has_its_own_settings(tmp_path):
    network = load(written(tmp_path, "a.csv", "source,target\na,b\nb,c\n"))
    with pytest.raises(InputError) as caught:
        Study(network, od=written(tmp_path, "od.csv", "origin;destination;trips\na;b;1.200\nb;c;7\n"))
    command, page = both(caught.value)
    assert command.endswith("with --travel-decimal '.' or --travel-decimal ','.")
    assert page.endswith("with “Decimal mark” '.' or “Decimal mark” ','.")


def test_the_library_spells_no_flag_and_mentions_only_settings():
    """Help, docstrings and what only the command can do may name flags."""
    spelled, mentions = [], set()
    for file in (ROOT / "rspcore").rglob("*.py"):
        if file.parent.name in ("cli", "paper", "settings"):
            continue
        nodes = list(ast.walk(ast.parse(file.read_text("utf-8"))))
        calls = [node for node in nodes if isinstance(node, ast.Call) and isinstance(node.func, ast.Name)]
        free = {node.value for node in nodes if isinstance(node, ast.Expr)}
        free |= {each for call in calls if call.func.id == "setting" for each in call.args}
        texts = [node.value for node in nodes if isinstance(node, ast.Constant) and node not in free]
        spelled += [(file.name, each) for each in texts if re.search(r"--(?!tile-url)[a-z]{2}", str(each))]
        named = [call.args[0] for call in calls if call.func.id == "mention"]
        mentions |= {each.value for each in named if isinstance(each, ast.Constant)}
    assert spelled == []
    assert len(mentions) > 30
    assert mentions <= SETTINGS


def test_an_error_keeps_its_setting_on_the_way_from_a_task_to_the_page():
    app = offline_app()
    reply = Tab.of(app).ask("open", file=upload(app, "a.csv", "source,target\nä,b\n"), encoding="ascii")
    assert reply["error"].endswith("give the right “Text encoding”.")
