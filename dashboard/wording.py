"""The page's own words for the settings that the library's reports and errors mention."""

from rspcore.messages import worded

#: What the page calls the control for a setting. Any other goes by its name, less the file's word if that is here.
_CAPTIONS = {
    "beta": "β",
    "directed": "Direction",
    "network": "Streets",
    "keep_all": "Islands",
    "nodes": "Node table",
    "layer": "Layer or sheet",
    "crs": "Reference system",
    "y_axis": "A layout’s y runs",
    "column": "Column",
    "encoding": "Text encoding",
    "decimal": "Decimal mark",
    "crop": "Crop to",
    "bbox": "Crop to",
    "snap": "Join gaps up to",
    "focus": "Focus on",
    "boundary": "Other matches",
    "refresh": "Download again",
    "turn_cost": "A corner costs",
    "within": "Longest trip",
    "decay": "Trips fade over",
    "via": "Trips pass",
    "od": "Trip table",
    "od_where": "Only these rows",
    "od_place": "Columns of the trips’ ends",
    "od_layer": "Layer or sheet of the trips",
    "zone_column": "Column of the ids",
    "zone_place": "Columns of the zones’ places",
    "zone_layer": "Layer or sheet of the zones",
    "source_place": "Columns of the origins’ places",
    "target_place": "Columns of the destinations’ places",
    "gateway_place": "Columns of the gateways’ places",
    "travel_missing": "Values that mean blank",
    "count_where": "Choose rows",
    "count_rows": "A site’s rows",
    "count_missing": "Not counted",
    "count_sites": "File of sites",
    "count_place": "Columns of the place",
    "node_place": "Columns of the nodes’ places",
}
#: For a setting with a value.
_CHOICES = {
    ("keep_all", ""): "“Islands: Keep all”",
    ("join_crossings", ""): "“Join crossings: Yes”",
    ("directed", "yes"): "“Direction: Directed”",
    ("directed", "no"): "“Direction: Undirected”",
    ("y_axis", "up"): "“A layout’s y runs: Upward”",
    ("zones", "nodes"): "“The ids are nodes”",
}
#: Advice on another topic is left out.
_WITH_VALUE = {
    "network": "“Streets: {}”",
    "snap": "“Join gaps up to” {} m",
    "advice on areas": "choose an area on the network",
    "advice on boundary": "Choose another under “Other matches”.",
    "advice on refresh": "“Download again” in the Open dialog fetches today’s streets",
    "advice on screening": "choose “Compute exactly: All”",
    "advice on point": "Type {} as the place, with a radius of 2000 m",
}


class Routine(str):
    """A note on what the page did as a matter of course: nothing was lost, and nothing needs checking."""


def caption(name: str) -> str:
    return _CAPTIONS.get(name) or _CAPTIONS.get(name.partition("_")[2]) or name.replace("_", " ").capitalize()


def for_page(said: object) -> str:
    """An error, or a note as the library gave it: what is cut or joined first has only the command's words."""
    return worded(said, _word)


def _word(setting: str, value: str, _: str) -> str:
    if setting.startswith("advice on ") or (value and setting in _WITH_VALUE):
        return _WITH_VALUE.get(setting, "").format(value)
    return _CHOICES.get((setting, value)) or f"“{caption(setting)}” {value}".strip()
