import csv
import io
from dataclasses import dataclass

import pytest

from rspcore.cli import main


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def header(self):
        return self.out.partition("\n")[0]

    @property
    def rows(self):
        assert self.status == 0, self.err
        return list(csv.DictReader(io.StringIO(self.out)))

    def scores(self, column="score"):
        return {row["node"]: float(row[column]) for row in self.rows}


@pytest.fixture
def rsp(capsys, tmp_path, monkeypatch):
    """Run the command in this process, in a folder that holds only roads.csv: a square with a dead end."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("RSP_DEBUG", raising=False)
    (tmp_path / "roads.csv").write_text("source,target,cost\n-1,b,1\nb,c,2\nc,d,1\nd,-1,3\nc,-7,1\n")

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return Outcome(status, *capsys.readouterr())

    return run
