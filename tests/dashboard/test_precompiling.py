"""Compiling ahead: when it starts, that it ends, and that processes can share the cache."""

import os

import psutil
import pytest

from dashboard import precompiling, warm_up
from rspcore import Study, load
from rspcore.engine.arithmetic import jit


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(jit, "CACHE_FOLDER", str(tmp_path / "kernels"))
    return tmp_path / "kernels"


@pytest.mark.skipif(os.name != "posix", reason="reads niceness")
def test_the_children_give_way_and_end_with_the_server(cache):
    with precompiling.compiling_ahead() as children:
        assert [psutil.Process(child.pid).nice() for child in children] == [19] * len(warm_up.PARTS)
    assert all(child.returncode is not None for child in children)
    assert not list(cache.iterdir())


def test_a_child_ends_if_the_server_is_killed(cache):
    cache.mkdir()
    with precompiling._start("paper") as child:
        child.stdin.close()
        assert child.wait(120) == 0
    assert not precompiling.done_marker("paper").exists()


def test_nothing_starts_once_all_is_compiled(cache):
    cache.mkdir()
    for part in warm_up.PARTS:
        precompiling.done_marker(part).touch()
    with precompiling.compiling_ahead() as children:
        assert children == []


def test_nothing_starts_where_nothing_can_be_kept(cache):
    cache.write_text("a file is in the way")
    with precompiling.compiling_ahead() as children:
        assert children == []


@pytest.mark.parametrize("part", precompiling.PARTS)
def test_the_rehearsal_reaches_the_kernels(part):
    from rspcore.engine.net import panels
    from rspcore.engine.turns import block as turn_block

    warm_up.PARTS[part](Study(load("helsinki"), ends="length"))
    kernel = panels._add_flows if part == "paper" else turn_block._follow_steps
    assert {"Plain", "Wide"} <= {arguments[0].instance_class.__name__ for arguments in kernel.signatures}


def test_two_versions_of_a_kernel_share_no_file(cache):
    @jit.kernel
    def doubled(x):
        return 2 * x

    assert (doubled(1), doubled(1.5)) == (2, 3.0)
    assert len(list(cache.rglob("*.nbi"))) == len(list(cache.rglob("*.nbc"))) == 2
    again = jit.kernel(doubled.py_func)
    assert (again(1.5), again(1)) == (3.0, 2)
    assert not again.stats.cache_misses


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize(
    "damaged",
    [lambda _: b"", lambda whole: whole[: len(whole) // 2], lambda whole: whole[:-40] + bytes(20) + whole[-20:]],
    ids=["empty", "truncated", "overwritten"],
)
def test_a_damaged_kernel_is_compiled_and_kept_again(cache, suffix, damaged):
    def doubled(x):
        return 2 * x

    jit.kernel(doubled)(1)
    (file,) = cache.rglob(f"*.{suffix}")
    file.write_bytes(damaged(file.read_bytes()))
    for misses in (1, 0):
        again = jit.kernel(doubled)
        assert (again(2), len(again.stats.cache_misses)) == (4, misses)
