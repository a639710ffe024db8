"""Each correction to reading since the first release, and which releases lacked it."""

from dataclasses import dataclass, fields, replace


@dataclass(frozen=True)
class Rules:
    """By default, those of today."""

    #: Tables are told by their content, and may have dialects, WKT and ids such as 7.0.
    table_dialects: bool = True
    #: Directions come from any of the usual columns, and not only from the `oneway` of lines.
    direction_columns: bool = True
    #: Lines are snapped, kept apart by height, and counted once.
    tidy_lines: bool = True
    #: Access by direction, squares, barriers, and turn restrictions for cars at a node.
    street_access: bool = True
    #: A place is its most important boundary, and downloads include relations.
    ranked_places: bool = True

    #: A blank `dir_flag`, and AequilibraE's `direction` and costs by direction.
    model_directions: bool = True
    #: GDAL's `other_tags` and Overture's segments.
    packed_tags: bool = True
    #: A column that is mostly 0 or blank is no cost.
    plausible_costs: bool = True
    #: GMNS's `config.csv`, TNTP's first through node, and the rows of Pajek's matrices.
    format_rules: bool = True
    #: Turn restrictions via a way, and for cyclists.
    all_restrictions: bool = True
    #: Symbolic and directional speed limits.
    all_speed_limits: bool = True
    #: A barrier that is not known to open stops cars.
    unknown_barriers: bool = True
    #: A node table may place its rows in more ways, and its ids never match nodes that were numbered on reading.
    placed_node_tables: bool = True


#: Release e4e49b6, whose bookmarks name places by position.
FIRST = Rules(**{each.name: False for each in fields(Rules)})
#: Release 2daee27, whose bookmarks and models hold a fingerprint of their network.
SECOND = replace(
    FIRST, table_dialects=True, direction_columns=True, tidy_lines=True, street_access=True, ranked_places=True
)
