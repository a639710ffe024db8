"""A bookmark of version 0.1.0 names places by position, so that version's reading must stay within reach."""

import hashlib
import json
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

from tests.readers.helpers import load_as_released

MADE = Path(__file__).parents[1] / "released" / "made"
BOOKMARKS = json.loads((MADE / "addresses.json").read_text("utf-8"))


def fingerprint(network):
    arrays = (network.source, network.target, network.cost, network.weight)
    content = f"{network.n_nodes} {network.directed}".encode() + b"".join(each.tobytes() for each in arrays)
    return hashlib.sha256(content).hexdigest()[:8]


@pytest.mark.parametrize("name", BOOKMARKS)
def test_the_released_reading_has_the_fingerprint_in_the_bookmark(name):
    address = dict(parse_qsl(BOOKMARKS[name]["address"][1:]))
    source = address.get("example") or next((MADE / "uploads" / address["file"]).iterdir())
    directed = True if "directed" in address else None
    network = load_as_released(source, network=address.get("network", "all"), directed=directed)
    assert fingerprint(network) == address["check"]
