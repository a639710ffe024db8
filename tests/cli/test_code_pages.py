"""On Windows a pipe or a file takes text in a code page that has no β."""

import errno
import io
import sys

import pytest

from rspcore.cli import main


@pytest.fixture
def piped(monkeypatch):
    """Runs the command with both streams in cp1252, and returns its status and their bytes."""

    def piped(*words):
        streams = [io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True) for _ in range(2)]
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", streams[0])
            patch.setattr(sys, "stderr", streams[1])
            try:
                status = main(words)
            except SystemExit as stop:
                status = stop.code
        return status, *(stream.buffer.getvalue() for stream in streams)

    return piped


@pytest.mark.parametrize("command", [[], ["rank"], ["sweep"], ["compare"], ["paper"]])
def test_help_is_spelled_out(piped, command):
    status, out, _ = piped(*command, "--help")
    assert status == 0
    assert out.isascii()
    assert b"\\" not in out


def test_reports_fit_the_code_page_and_results_stay_utf8(piped, tmp_path):
    assert b"is no beta;" in piped("rank", "directed", "--beta", "x")[2]
    (tmp_path / "Töölö ż.csv").write_text("source,target\nŁódź,b\n", "utf-8")
    status, out, err = piped("rank", str(tmp_path / "Töölö ż.csv"), "--beta", "inf")
    assert status == 0
    assert "Łódź" in out.decode()
    assert "Töölö z.csv" in err.decode("cp1252")


def test_a_closed_pipe_on_windows_is_no_error(monkeypatch, tmp_path, capsys):
    class Closed(io.FileIO):
        def write(self, _):
            raise OSError(errno.EINVAL, "Invalid argument")

    with io.TextIOWrapper(Closed(tmp_path / "pipe", "w"), "utf-8") as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        assert main(["rank", "directed", "--beta", "inf", "-q"]) == 141
    assert capsys.readouterr().err == ""
