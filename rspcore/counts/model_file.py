"""A fitted model as a file: its trips, its estimate for every link, its counts and its tests."""

import contextlib
import hashlib
import json
import math
import os
import re
from collections.abc import Mapping
from dataclasses import asdict, astuple, fields, replace
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from rspcore.arrays import Floats
from rspcore.atomic import write_atomically
from rspcore.counts.counts import LEFT_OUT, USED, Counts, Match
from rspcore.counts.fitting import TestedModel
from rspcore.counts.link_facts import PARTS
from rspcore.counts.model import TERMS, Estimate, Model, Record, Walk, check_size
from rspcore.counts.regression import Guess
from rspcore.counts.rivals import RIVALS
from rspcore.counts.search import BetaFit
from rspcore.counts.validation import Agreement, Judged, Test
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.readers.io.cache import cache_dir
from rspcore.results.prediction import UNLIKE, Ranges
from rspcore.results.tables import plain_id

_FORMAT, _VERSION = "rsp-dashboard model", 2
_KEPT_NAME = re.compile(r"model-[0-9a-f]{16}\.json")
# Beyond this many bytes, the models that were used longest ago leave the cache.
_ROOM, _LARGEST_FILE = 1 << 30, 1 << 28
_REMEMBERED = 4

_opened: WeakKeyDictionary[Network, dict[str, TestedModel]] = WeakKeyDictionary()
# What the cache could not take lives as long as the process.
_unsaved: dict[str, bytes] = {}


def is_kept_name(text: str) -> bool:
    """Whether it names a model in the cache, and so no file of the user's."""
    return bool(_KEPT_NAME.fullmatch(text))


def is_model_file(path: Path) -> bool:
    with path.open("rb") as file:
        return _FORMAT.encode() in file.read(64)


def keep_model(content: bytes) -> str:
    """Put a model's file in the cache, and return the name by which any study finds it there."""
    name, folder = _name(content), cache_dir() / "models"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        write_atomically(folder / name, content)
    except (OSError, InputError):
        _unsaved[name] = content
    with contextlib.suppress(OSError):
        total = 0
        for file in sorted(folder.glob("model-*.json"), key=lambda file: -file.stat().st_mtime_ns):
            if (total := total + file.stat().st_size) > _ROOM and file.name != name:
                file.unlink()
    return name


def content_of(source: str | os.PathLike[str]) -> bytes:
    """The bytes of a model's file, or of one in the cache."""
    path, name = Path(os.path.expanduser(source)), os.fspath(source)
    if name in _unsaved:
        return _unsaved[name]
    with contextlib.suppress(OSError):
        if is_kept_name(name):
            content = (kept := cache_dir() / "models" / name).read_bytes()
            with contextlib.suppress(OSError):
                kept.touch()
            return content
    try:
        with path.open("rb") as file:
            return file.read(_LARGEST_FILE)
    except (OSError, ValueError):
        raise InputError(
            f"The model {path.name[:60]!r} is not on this machine; give the file that was saved from the fit, "
            "or fit again."
        ) from None


def open_model(source: str | os.PathLike[str], network: Network) -> TestedModel:
    known = _opened.setdefault(network, {})
    tested = known.get(os.fspath(source)) if is_kept_name(os.fspath(source)) else None
    if tested is None:
        content = content_of(source)
        tested = known[_name(content)] = decoded(content, network)
        for name in list(known)[:-_REMEMBERED]:
            known.pop(name, None)
    return tested


def encoded(tested: TestedModel, unit: str = "") -> bytes:
    import shapely

    model, counts, network = tested.model, tested.counts, tested.counts.network
    assert model.estimate is not None
    assert isinstance(model.spread, Ranges)
    matches = [vars(each) | {"shape": shapely.to_wkt(each.shape, rounding_precision=7)} for each in counts.matches]
    tree = {
        **{"format": _FORMAT, "version": _VERSION, "summary": model.trust(), "unit": unit},
        "network": {"name": network.name, "nodes": network.n_nodes, "inputs": model.inputs},
        "trips": {"walk": model.walk, "near": model.near, "terms": model.terms, "shares": tested.shares},
        "beta": {"range": tested.beta_range, "fits": tested.by_beta},
        "tests": {
            **{"record": model.record, "intervals": model.estimate.intervals, "warnings": model.estimate.warnings},
            **{"at_random": _test_tree(tested.at_random), "by_district": _test_tree(tested.by_district)},
            **{"held_out": tested.held_out, "gains": tested.gains, "samples": tested.samples, "seed": tested.seed},
        },
        "attributes": tested.attributes,
        "counts": {"column": counts.column, "simulated": counts.simulated, "notes": counts.notes, "rows": matches},
        "links": {**_ends(network), "predicted": model.estimate.links, **model.spread._asdict()},
    }
    return json.dumps(_plain(tree), separators=(",", ":"), allow_nan=False).encode()


def decoded(content: bytes, network: Network) -> TestedModel:
    try:
        tree = json.loads(content)
        if tree["format"] != _FORMAT:
            raise ValueError
        if tree["version"] > _VERSION:
            raise InputError("The model was saved by a later release; upgrade rsp-dashboard, or fit again.")
        check_size((tree["network"]["nodes"], len(tree["links"]["source"])), network)
        if any(tree["links"][end] != ids for end, ids in _ends(network).items()):
            raise InputError(
                "The model was fitted on a network with other links, or with them in another order; "
                "load the network as it was then, or fit again."
            )
        return _tested_model(tree, network)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
        raise InputError(
            "This is no model's file, or it is damaged; give the file that was saved from the fit, or fit again."
        ) from None


def _tested_model(tree: Mapping[str, Any], network: Network) -> TestedModel:
    trips, tests, links = tree["trips"], tree["tests"], tree["links"]
    counts = _counts(tree["counts"], network)
    predicted, low, high, codes = (_amounts(links[name], network.n_links) for name in ("predicted", *Ranges._fields))
    terms = {name: tuple(_amounts(each, len(each)).tolist()) for name, each in trips["terms"].items()}
    if codes.max() >= len(UNLIKE) or {*terms, *trips["shares"]} - {*TERMS} or tests["gains"].keys() - PARTS.keys():
        raise ValueError
    (spearman_low, spearman_high), (r2_low, r2_high) = (map(float, each) for each in tests["intervals"])
    size, spearman, r2, beats_mean = tests["record"]
    model = Model(
        walk=_walk(trips["walk"]),
        near=float(trips["near"]),
        terms=terms,
        spread=Ranges(low, high, codes.astype(np.int64)),
        record=Record(int(size), float(spearman), float(r2), bool(beats_mean)),
        size=(network.n_nodes, network.n_links),
        inputs=int(tree["network"]["inputs"]),
        simulated=counts.simulated,
        estimate=Estimate(
            predicted,
            ((spearman_low, spearman_high), (r2_low, r2_high)),
            tuple(map(str, tests["warnings"])),
            str(tree["unit"]),
            counts,
        ),
    )
    span = tree["beta"]["range"]
    return TestedModel(
        model=model,
        counts=counts,
        held_out=Guess(*(_amounts(each, len(counts.used)) for each in tests["held_out"])),
        at_random=_test(tests["at_random"]),
        by_district=_test(tests["by_district"]),
        attributes=tuple(map(str, tree["attributes"])),
        gains={part: float(gain) for part, gain in tests["gains"].items()},
        by_beta=tuple(
            BetaFit(_walk(walk), float(r2), float(spearman), float(error), bool(good))
            for walk, r2, spearman, error, good in tree["beta"]["fits"]
        ),
        beta_range=None if span is None else (float(span[0]), float(span[1])),
        shares={name: float(share) for name, share in trips["shares"].items()},
        samples=tests["samples"] and int(tests["samples"]),
        seed=int(tests["seed"]),
    )


def _counts(tree: Mapping[str, Any], network: Network) -> Counts:
    import shapely

    matches = []
    for row in tree["rows"]:
        match = Match(**{each.name: row[each.name] for each in fields(Match) if each.name in row})
        links = tuple(map(int, match.links))
        if match.how not in USED | LEFT_OUT or not all(0 <= link < network.n_links for link in links):
            raise ValueError
        shape = shapely.from_wkt(match.shape, on_invalid="ignore")
        matches.append(replace(match, count=float(match.count), links=links, shape=shape))
    return Counts(network, tuple(matches), str(tree["column"]), bool(tree["simulated"]), tuple(map(str, tree["notes"])))


def _test_tree(test: Test) -> dict[str, Any]:
    rivals = {name: [asdict(each) for each in judged] for name, judged in test.rivals.items()}
    return {"rivals": rivals, "coverage": test.coverage}


def _test(tree: Mapping[str, Any]) -> Test:
    def agreement(figures: Mapping[str, Any]) -> Agreement:
        return Agreement(*map(float, astuple(Agreement(**figures))))

    rivals = {name: Judged(*map(agreement, tree["rivals"][name])) for name in RIVALS if name in tree["rivals"]}
    found, low, high = map(float, tree["coverage"])
    return Test({"model": rivals["model"], "trips": rivals["trips"]} | rivals, (found, low, high))


def _walk(values: list[Any]) -> Walk:
    beta, turn_cost, within = values
    walk = Walk(float(beta), None if turn_cost is None else float(turn_cost), float(within))
    if not (walk.beta >= 0 and 0 <= (walk.turn_cost or 0) < math.inf and walk.within > 0):
        raise ValueError
    return walk


def _amounts(values: Any, count: int) -> Floats:
    array = np.array(values, np.float64)
    if array.shape != (count,) or not (np.isfinite(array) & (array >= 0)).all():
        raise ValueError
    return array


def _ends(network: Network) -> dict[str, list[int | str]]:
    ids = [plain_id(node) for node in network.nodes]
    return {end: [ids[k] for k in getattr(network, end).tolist()] for end in ("source", "target")}


def _plain(value: Any) -> Any:
    """JSON has no ∞ and no NaN, so those are written as the texts that `float` reads."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist() if np.isfinite(value).all() else _plain(value.tolist())
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(each) for each in value]
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def _name(content: bytes) -> str:
    return f"model-{hashlib.sha256(content).hexdigest()[:16]}.json"
