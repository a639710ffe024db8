import io
from concurrent.futures import ThreadPoolExecutor

import pytest

from dashboard.work.uploads import Uploads
from rspcore.errors import InputError


@pytest.mark.parametrize(
    ("name", "stored"),
    [
        ("Töölö roads.osm.gz", "Töölö roads.osm.gz"),
        ("../../links.csv", "links.csv"),
        ("C:\\data\\links.csv", "links.csv"),
        ("..", "upload"),
        ("a\0<b>.csv", "a__b_.csv"),
        ("語" * 300 + ".csv", "語" * 56 + ".csv"),
    ],
)
def test_a_file_keeps_a_harmless_form_of_its_name(tmp_path, name, stored):
    uploads = Uploads(tmp_path, 100)
    token = uploads.save(name, io.BytesIO(b"text"))
    assert uploads.path(token) == tmp_path / token / stored
    assert Uploads(tmp_path, 100).path(token).read_bytes() == b"text"


def test_only_tokens_name_files(tmp_path):
    (tmp_path / "private").mkdir()
    (tmp_path / "private" / "links.csv").write_text("a,b")
    uploads = Uploads(tmp_path / "uploads", 100)
    for text in ("../private", str(tmp_path / "private"), "", "0" * 32):
        with pytest.raises(InputError, match="drop it on the page again"):
            uploads.path(text)


def test_the_oldest_files_make_room(tmp_path):
    uploads = Uploads(tmp_path, 25)
    tokens = [uploads.save(f"{k}.csv", io.BytesIO(bytes(10))) for k in range(4)]
    assert len(list(tmp_path.iterdir())) == 2
    assert uploads.path(tokens[-1]).name == "3.csv"


def test_uploads_at_the_same_time_do_not_disturb_each_other(tmp_path):
    uploads = Uploads(tmp_path, 10**6)
    with ThreadPoolExecutor(8) as pool:
        tokens = list(pool.map(lambda k: uploads.save("a.csv", io.BytesIO(b"%d" % (k % 40))), range(400)))
    assert [int(uploads.path(token).read_text()) for token in tokens] == [k % 40 for k in range(400)]


def test_a_folder_that_cannot_be_written_is_explained(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="RSP_CACHE_DIR"):
        Uploads(tmp_path / "file" / "uploads", 100).save("a.csv", io.BytesIO(b""))
