"""Nodes, links and streets: where they are, what they are called, and what a plan does to them."""

from rspcore.arrays import Floats, Ints, Mask
from rspcore.places.areas import area_weights
from rspcore.places.finding import (
    find_links,
    id_pairs,
    link_text,
    links_between,
    named_node,
    node_with_id,
    street_links,
)
from rspcore.places.layout import METRES_A_DEGREE, flat_layout, layout, link_shapes, mercator
from rspcore.places.links import link_metres, opposite_links, two_way_streets
from rspcore.places.streets import plain, streets_of
from rspcore.plans import faults_of
from rspcore.plans.adding import new_links, with_links_of
from rspcore.plans.one_way import one_way_links
from rspcore.shapes import Shapes
from rspcore.study.modes import mismatch, reading_for

__all__ = [
    "METRES_A_DEGREE",
    "Floats",
    "Ints",
    "Mask",
    "Shapes",
    "area_weights",
    "faults_of",
    "find_links",
    "flat_layout",
    "id_pairs",
    "layout",
    "link_metres",
    "link_shapes",
    "link_text",
    "links_between",
    "mercator",
    "mismatch",
    "named_node",
    "new_links",
    "node_with_id",
    "one_way_links",
    "opposite_links",
    "plain",
    "reading_for",
    "street_links",
    "streets_of",
    "two_way_streets",
    "with_links_of",
]
