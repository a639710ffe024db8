"""Describing the installed package's public surface, in the form that `made/surface.json` records."""

import argparse
import inspect

import dashboard
import rspcore
from rspcore.cli.arguments import build_parser

#: The methods that docs/python.md has named since 0.2.0.
METHODS = {
    "Study": "scores stops sweep trip totals find_beta bottlenecks compare effect fit export command replace summary",
    "Scores": "summary to_pandas to_geopandas plot",
}


def signatures(methods=True):
    public = {name: getattr(rspcore, name) for name in rspcore.__all__}
    public |= {f"dashboard.{name}": getattr(dashboard, name) for name in dashboard.__all__}
    for kind, names in {"Network": "position_of summary replace without_links", **(METHODS if methods else {})}.items():
        public |= {f"{kind}.{name}": getattr(getattr(rspcore, kind), name) for name in names.split()}
    return {
        name: [[each.name, each.kind.name, repr(each.default)] for each in inspect.signature(value).parameters.values()]
        for name, value in public.items()
        if not (isinstance(value, type) and issubclass(value, Exception))
    }


def flags():
    (commands,) = (each for each in build_parser()._actions if isinstance(each, argparse._SubParsersAction))
    return {
        name: {
            flag: {"takes_value": action.nargs != 0, "choices": list(action.choices or ())}
            for action in command._actions
            for flag in action.option_strings
        }
        for name, command in commands.choices.items()
    }


def network_facts(network):
    return {
        "nodes": list(network.nodes),
        "labels": list(network.labels),
        "link_labels": list(network.link_labels),
        "directed": network.directed,
        "cost_unit": network.cost_unit,
        **{name: getattr(network, name).tolist() for name in ("source", "target", "cost", "weight")},
    }
