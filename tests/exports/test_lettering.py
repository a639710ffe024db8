"""Street names in pictures."""

import itertools

import numpy as np
import pytest
import shapely
from matplotlib.transforms import Affine2D, Bbox

import rspcore
from rspcore.exports.canvas import canvas, saved
from rspcore.exports.lettering import street_names
from rspcore.exports.maps import Pane
from rspcore.places.finding import street_links
from rspcore.results.maps.geometry import Drawing
from rspcore.results.maps.scene import node_colours
from rspcore.results.maps.style import map_style

CENTRE = (24.938, 60.166, 24.952, 60.173)


@pytest.fixture(scope="module")
def streets():
    return rspcore.load("helsinki", network="drive")


def pane_of(figure, network, view=None, closed=()):
    colours = node_colours(network, np.zeros(network.n_nodes), map_style("heat"))
    colours.plan = {"closed": closed, "crossed": closed}
    return Pane(Drawing(network, view), figure.add_axes((0, 0, 1, 1)), colours)


def outline(text):
    """As Matplotlib lays it out, and not as it was planned."""
    angle, anchor = text.get_rotation(), text.get_transform().transform(text.get_position())
    text.set_rotation(0)
    corners = text.get_window_extent().corners()[[0, 1, 3, 2]]
    text.set_rotation(angle)
    return shapely.Polygon(Affine2D().rotate_deg_around(*anchor, angle).transform(corners))


def test_names_are_upright_beside_their_streets_and_clear_of_everything(streets):
    with canvas(7, 7) as figure:
        pane = pane_of(figure, streets, CENTRE, closed=street_links(streets, "Kaivokatu"))
        badge = pane.axes.text(0.7, 0.3, "A large badge", size=30, transform=pane.axes.transAxes, ha="center")
        box = Bbox([[0, 0], [250, 300]])
        texts = street_names(pane, avoid=[box])
        shapes, to_display = [outline(text) for text in texts], pane.axes.transData.transform
        assert len(texts) > 8
        assert "Kaivokatu" in [text.get_text() for text in texts]
        signs = shapely.multipoints(to_display(pane.signs)).buffer(6)
        for text, shape in zip(texts, shapes, strict=True):
            assert not 98 < text.get_rotation() < 270
            assert shapely.box(*figure.bbox.extents).buffer(2).contains(shape)
            assert not any(shape.intersects(each) for each in (shapely.box(*box.extents), outline(badge), signs))
            links = [k for k, label in enumerate(streets.link_labels) if label == text.get_text()]
            street = shapely.MultiLineString([to_display(pane.drawing.lines[k]) for k in links])
            assert shape.centroid.distance(street) < 25
        assert not any(one.intersects(other) for one, other in itertools.combinations(shapes, 2))


def test_a_name_stays_text_and_one_that_no_font_has_is_left_out(streets):
    renamed = {"Unioninkatu": "$a^$ <b>", "Mannerheimintie": "\U00013000\U00013001"}
    network = streets.replace(link_labels=[renamed.get(label, label) for label in streets.link_labels])
    with canvas(7, 7) as figure:
        names = [text.get_text() for text in street_names(pane_of(figure, network))]
        assert b">$a^$ &lt;b&gt;</text>" in saved(figure, "svg", 100, {"title": "Map"})
    assert renamed["Mannerheimintie"] not in names


def test_a_network_without_names_gets_none(streets):
    with canvas(4, 4) as figure:
        assert street_names(pane_of(figure, streets.replace(link_labels=None))) == []


def test_a_name_that_signs_push_aside_does_not_go_to_the_next_street():
    # Two streets 24 pixels apart. The western is closed, and has no room on its own west.
    points = [(x, y) for x in (0, 4.4e-4) for y in np.linspace(0, 0.01, 41)]
    tails = [*range(40), *range(41, 81)]
    labels = ["Closed Street"] * 40 + ["Next Street"] * 40
    town = rspcore.Network(
        range(82), tails, np.add(tails, 1), cost=[1] * 80, link_labels=labels, positions=points, geographic=True
    )
    with canvas(7, 7) as figure:
        pane = pane_of(figure, town, (-0.006, -0.001, 0.006, 0.011), closed=np.arange(40))
        west = Bbox([[0, 0], [pane.axes.transData.transform(pane.drawing.points[0])[0], 700]])
        assert "Closed Street" in [text.get_text() for text in street_names(pane, first=[0])]
        for text in list(pane.axes.texts):
            text.remove()
        assert "Closed Street" not in [text.get_text() for text in street_names(pane, [west], [0])]
