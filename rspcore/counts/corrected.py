"""A model of 0.2.0, on a network that a correction to reading has changed since it was fitted."""

from collections.abc import Callable
from contextlib import suppress

from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.readers.released.rereading import before_corrections, is_comparable, what_changed


def correction_note(network: Network, size: tuple[int, int]) -> str:
    """A warning if the model, fitted on so many nodes and links, dates from before such a correction; or else ""."""
    then = before_corrections(network)
    if then is None or (then.n_nodes, then.n_links) != size:
        return ""
    return f"{what_changed(then, network)} The model was fitted before that, so fit it again."


def held_before(network: Network, is_as_fitted: Callable[[Network], bool]) -> bool:
    """Whether nothing but a correction sets the study apart from the model's, and its coefficients still apply."""
    then = before_corrections(network)
    with suppress(InputError):
        return then is not None and is_comparable(then, network) and is_as_fitted(then)
    return False
