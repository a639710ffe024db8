"""One question of one study in a single call. Every function also takes any other setting of a `Study`."""

from collections.abc import Hashable, Iterable
from numbers import Integral
from typing import TYPE_CHECKING, Any, Literal

from rspcore.analysis import Effect
from rspcore.errors import InputError
from rspcore.measures import Weights
from rspcore.network import Network
from rspcore.places.finding import link_ids
from rspcore.progress import Cancel, Progress
from rspcore.results.scores import Scores
from rspcore.results.sweep import Sweep
from rspcore.results.totals import TripTotals
from rspcore.results.trip import Trip
from rspcore.study.study import Study

if TYPE_CHECKING:
    from rspcore.counts.result import Fit


def compute(
    network: Network,
    beta: float | None = None,
    *,
    measure: str = "simple",
    endpoints: bool = True,
    normalized: bool = False,
    links: Literal["all", "outgoing"] = "all",
    source_weights: Weights = None,
    target_weights: Weights = None,
    samples: int | None = None,
    seed: int = 0,
    client: Any = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    **settings: Any,
) -> Scores:
    """RSP betweenness of every node and link, summed over all ordered pairs that have a path.

    Simple takes O(n · fill) time and net O(n² · links); both take O(fill + n) memory, where the fill is 3 to 8
    entries a node on streets. Kivimäki, Lebichot, Saramäki and Saerens, Scientific Reports 6, 19668 (2016).

    Parameters
    ----------
    beta
        From 0 (random walk) to `math.inf` (shortest paths), in units of 1/cost. A preset has its own.
    measure
        "simple" counts expected visits and passages; in "net", opposite passages of a trip cancel.
    endpoints
        If false, a node's score leaves out the trips that start or end at it.
    normalized
        Divide by n(n − 1); node scores without endpoints, by (n − 1)(n − 2).
    links
        For net: a node gets half the flow on "all" its links, or the whole flow on its "outgoing" ones.
    source_weights, target_weights
        A trip counts the product of its two ends' weights. A node missing from a mapping has weight 0.
    samples, seed
        Estimate from this many nodes instead of all, with standard errors.
    client
        A Dask client to spread the work over.
    progress, cancel
        A function of (stage, fraction or None), and an event that stops the work with `Cancelled`.
    settings
        Any other setting of a `Study`: `preset`, `turn_cost`, `within`, `decay`, `ends`, `per_source`, `od`, or a plan.
    """
    study = Study(network, measure=measure, source_weights=source_weights, target_weights=target_weights, **settings)
    return study.scores(
        beta,
        endpoints=endpoints,
        normalized=normalized,
        links=links,
        samples=samples,
        seed=seed,
        client=client,
        progress=progress,
        cancel=cancel,
    )


def beta_stops(network: Network) -> list[float]:
    """Round values of β, spread over the range in which this network's scores change, with 0 and inf."""
    return Study(network).stops()


def sweep(
    network: Network,
    betas: Iterable[float] | None = None,
    *,
    measure: str = "simple",
    source_weights: Weights = None,
    target_weights: Weights = None,
    samples: int | None = None,
    seed: int = 0,
    client: Any = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    **settings: Any,
) -> Sweep:
    """An iterator of the scores at each β; by default at `beta_stops`. Other arguments are as in `compute`."""
    study = Study(network, measure=measure, source_weights=source_weights, target_weights=target_weights, **settings)
    return study.sweep(betas, samples=samples, seed=seed, client=client, progress=progress, cancel=cancel)


def trip(
    network: Network,
    origin: Hashable,
    destination: Hashable,
    beta: float | None = None,
    *,
    measure: str = "simple",
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    **settings: Any,
) -> Trip:
    """The scores of the one trip from `origin` to `destination`; over all pairs they add up to `compute`'s.

    For "simple" these are expected visits (the arrival is not one) and passages; for "net", net flows.
    """
    study = Study(network, measure=measure, **settings)
    ends = [network.nodes[network.position_of(end)] for end in (origin, destination)]
    return study.trip(ends[0], ends[1], beta, progress=progress, cancel=cancel)


def trip_totals(
    network: Network,
    beta: float | None = None,
    *,
    entropy: bool = False,
    source_weights: Weights = None,
    target_weights: Weights = None,
    samples: int | None = None,
    seed: int = 0,
    client: Any = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    **settings: Any,
) -> TripTotals:
    """The mean expected and least cost of a trip, and from them the mean detour.

    It needs simple betweenness at β and at ∞, and reuses those already computed. Arguments are as in `compute`.
    """
    study = Study(network, source_weights=source_weights, target_weights=target_weights, **settings)
    return study.totals(
        beta, entropy=entropy, samples=samples, seed=seed, client=client, progress=progress, cancel=cancel
    )


def find_beta(
    network: Network,
    *,
    detour: float | None = None,
    entropy: float | None = None,
    source_weights: Weights = None,
    target_weights: Weights = None,
    samples: int | None = None,
    seed: int = 0,
    client: Any = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    **settings: Any,
) -> float:
    """The β at which trips have the given mean detour (0.2 is 20 % longer) or mean relative entropy.

    Other arguments are as in `compute`. A value that no β gives raises an InputError with the range that does.
    """
    study = Study(network, source_weights=source_weights, target_weights=target_weights, **settings)
    return study.find_beta(
        detour=detour, entropy=entropy, samples=samples, seed=seed, client=client, progress=progress, cancel=cancel
    )


def closure(
    network: Network,
    beta: float | None = None,
    *,
    nodes: Iterable[Hashable] = (),
    links: Iterable[int] = (),
    measure: str = "simple",
    source_weights: Weights = None,
    target_weights: Weights = None,
    samples: int | None = None,
    seed: int = 0,
    client: Any = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    **settings: Any,
) -> Effect:
    """Close nodes (by id) and links (by position), and compare with the open network at the same β.

    With a preset, a model or `like_for_like=True`, only those who used them move. Otherwise the scores after it are
    those of the network loaded without these links. The other arguments are those of `compute`.
    """
    study = Study(network, measure=measure, source_weights=source_weights, target_weights=target_weights, **settings)
    closed = [*study.plan.close, *(network.nodes[network.position_of(node)] for node in nodes)]
    for link in links:
        if not (isinstance(link, Integral) and 0 <= int(link) < network.n_links):
            raise InputError(f"There is no link {link!r}; give a position from 0 to {network.n_links - 1}.")
        closed.append(link_ids(network, int(link)))
    return study.replace(close=closed).effect(
        beta, samples=samples, seed=seed, client=client, progress=progress, cancel=cancel
    )


def fit(
    network: Network,
    counts: Any,
    *,
    beta: float | None = None,
    samples: int | None = None,
    seed: int = 0,
    client: Any = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    **settings: Any,
) -> "Fit":
    """Fit a model to counted traffic, test it on counts that it has not seen, and predict every link.

    `counts` is a file of points, gate lines or rows by source and target; a DataFrame or GeoDataFrame of the same; or
    a mapping from (source, target) to a count. β, `turn_cost` and `within` are searched unless they are given.
    `source_weights`, `target_weights`, `od` and `gateways` add kinds of trips to the blend, and `seed` deals the
    folds. The result has the held-out `spearman` and `r2`, `predicted` by link, and the fitted `study`.
    """
    study = Study(network, counts=counts, **settings)
    return study.fit(beta, samples=samples, seed=seed, client=client, progress=progress, cancel=cancel)
