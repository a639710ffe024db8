"""The package as users get it: installed away from the checkout, read-only, and started in another folder.

The new environments borrow the dependencies of this one, so that the tests reach no package index.
`.ci/wheel` installs those afresh too.
"""

import os
import re
import shutil
import signal
import subprocess
import sys
import sysconfig
import urllib.request
import venv
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and permissions")


def run(*words, **options):
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT)  # by way of the sdist
    return next(folder.glob("*.whl"))


def git_url(folder):
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".git", ".venv", "__pycache__", ".*_cache"))
    identity = ("-c", "user.name=test", "-c", "user.email=test@localhost", "-c", "commit.gpgsign=false")
    for words in (("init", "-q"), ("add", "-A"), (*identity, "commit", "-qm", "Snapshot")):
        run("git", *words, cwd=folder)
    return f"git+{folder.as_uri()}"


def installed(folder, requirement):
    """The `rsp` command of a new environment, and its site-packages."""
    if ready := os.environ.get("RSP_TEST_ENVIRONMENT"):
        folder = Path(ready)
    else:
        venv.create(folder, symlinks=True)
    python = folder / "bin" / "python"
    packages = Path(run(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))").strip())
    if not ready:
        (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
        offline = ("--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed")
        run(python, "-m", "pip", "install", *offline, requirement)
    assert run(python, "-c", "import rspcore; print(rspcore.__file__)", cwd=folder).startswith(str(packages))
    return folder / "bin" / "rsp", packages


def test_the_wheel_holds_two_packages_and_the_licences(wheel):
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
    assert {re.sub(r"-.*dist-info", "", name.split("/")[0]) for name in names} == {
        "rspcore",
        "dashboard",
        "rsp_dashboard",
    }
    assert "rspcore/data/README.md" in names
    assert any(name.endswith("licenses/LICENSE") for name in names)


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_a_read_only_install_serves_from_another_folder(route, wheel, tmp_path):
    rsp, packages = installed(tmp_path / "env", wheel if route == "wheel" else git_url(tmp_path / "repository"))
    elsewhere = tmp_path / "elsewhere"
    elsewhere.mkdir()
    ours = [packages / "rspcore", packages / "dashboard"]
    # Permissions do not stop root, so the files are compared afterwards as well.
    files = {path for package in ours for path in package.rglob("*")}
    run("chmod", "-R", "a-w", *ours)
    try:
        for example in ("helsinki", "coquimbo", "communities", "directed"):
            assert run(rsp, "rank", example, "--beta", "0.001", "--top", "1", cwd=elsewhere).startswith("rank,node,")
        run(rsp, "rank", "communities", "--beta", "1", "-o", tmp_path / "page.html", cwd=elsewhere)
        assert "class Pen" in (tmp_path / "page.html").read_text("utf-8")
        check_serving(rsp, elsewhere)
    finally:
        run("chmod", "-R", "u+w", *ours)
    assert {path for package in ours for path in package.rglob("*")} == files
    assert not list(elsewhere.iterdir())


def check_serving(rsp, folder):
    words = [rsp, "serve", "--no-browser", "--tile-url", "none"]
    with subprocess.Popen(words, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as server:
        try:
            address = next(found[0] for line in server.stdout if (found := re.search(r"http://127.0.0.1:\d+", line)))
            fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
            with fetch(address, timeout=60) as answer:
                page = answer.read().decode()
            for path in ROOT.glob("assets/**/*.*"):
                name = path.relative_to(ROOT).as_posix()
                assert path.suffix not in (".css", ".js") or name in page or path.parent.name == "js"
                with fetch(f"{address}/{name}", timeout=60) as answer:
                    assert answer.read() == path.read_bytes()
            server.send_signal(signal.SIGINT)
            assert "Traceback" not in server.communicate(timeout=30)[0]
        finally:
            server.kill()
