"""What only a real process shows: imports, signals, pipes and encodings."""

import os
import signal
import subprocess
import sys

import pytest

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and pipes")


def started(folder, *words, before="", **environment):
    program = f"import sys\n{before}\nfrom rspcore.cli import main\nsys.exit(main())"
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(
        [sys.executable, "-c", program, *words], cwd=folder, env=os.environ | environment, **streams
    )


@pytest.mark.parametrize("words", [[], ["--help"], ["--version"], ["rank", "--help"], ["paper", "--help"]])
def test_help_needs_no_heavy_library(tmp_path, words):
    with started(tmp_path, *words, before="sys.modules.update(numpy=None, dash=None)") as process:
        out, err = process.communicate()
    assert (process.returncode, err) == (0, b"")
    assert b"rsp" in out


def test_ranking_needs_no_dash_and_prints_utf8_in_any_locale(tmp_path):
    words = ("rank", "helsinki", "--beta", "0.01")
    with started(tmp_path, *words, before="sys.modules['dash'] = None", PYTHONIOENCODING="ascii") as process:
        out, _ = process.communicate()
    assert process.returncode == 0
    assert " × " in out.decode()


@posix
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_closed_pipe_ends_the_command_quietly(tmp_path, unbuffered):
    with started(tmp_path, "rank", "helsinki", "--beta", "1", "-q", PYTHONUNBUFFERED=unbuffered) as process:
        assert process.stdout.readline().startswith(b"rank,node,")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@posix
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_a_long_computation_with_one_line_and_no_file(tmp_path, number):
    with started(tmp_path, "sweep", "coquimbo", "--measure", "net", "-o", "out.csv") as process:
        next(line for line in process.stderr if b" %" in line)
        process.send_signal(number)
        rest = [line for line in process.stderr if not line.endswith((b" %\n", "…\n".encode()))]
        assert (rest, process.wait()) == ([b"rsp: stopped.\n"], 128 + number)
    assert not list(tmp_path.iterdir())


@posix
def test_ctrl_c_ends_the_process_even_if_a_library_swallows_it(tmp_path):
    stubborn = """
import contextlib, signal, time
from rspcore import measures
def compute(*_, **__):
    with contextlib.suppress(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)
    time.sleep(60)
    print("still running")
measures.compute = compute
"""
    with started(tmp_path, "rank", "communities", "--beta", "1", before=stubborn) as process:
        out, _ = process.communicate()
    assert (process.returncode, out) == (130, b"")
