"""The library's reports and errors in the page's language. They are written for the command line, and name flags."""

import re

from dashboard.view import LOAD_SETTINGS
from rspcore.settings import STUDY_SETTINGS

#: What the page calls the control for a setting. One that is not here is called by its name.
_CAPTIONS = {
    "cost": "Cost",
    "weight": "Weight",
    "directed": "Direction",
    "network": "Streets",
    "keep_all": "Islands",
    "nodes": "Node table",
    "layer": "Layer or sheet",
    "crs": "Reference system",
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
    "od": "Trip table",
    "od_column": "Column",
    "od_where": "Only these rows",
    "od_place": "Columns of the trips’ ends",
    "od_layer": "Layer or sheet of the trips",
    "zone_column": "Column of the ids",
    "zone_place": "Columns of the zones’ places",
    "zone_layer": "Layer or sheet of the zones",
    "source_column": "Column",
    "source_place": "Columns of the origins’ places",
    "target_column": "Column",
    "target_place": "Columns of the destinations’ places",
    "gateway_column": "Column",
    "gateway_place": "Columns of the gateways’ places",
    "travel_missing": "Values that mean blank",
    "travel_crs": "Reference system",
    "travel_decimal": "Decimal mark",
    "count_column": "Column",
    "count_where": "Choose rows",
    "count_rows": "A site’s rows",
    "count_missing": "Not counted",
    "count_sites": "File of sites",
    "count_place": "Columns of the place",
    "count_decimal": "Decimal mark",
    "node_place": "Columns of the nodes’ places",
    "count_layer": "Layer or sheet",
    "count_crs": "Reference system",
}
_PHRASES = {
    r" \(longitude comes first\)": "",
    r"; check that longitude comes first": "; choose an area on the network",
    r"Use --boundary .*": "Choose another under “Other matches”.",
    r"Use --refresh to download it again": "“Download again” in the Open dialog fetches today’s streets",
    r"Use --preset drive or --turn-cost": "Choose Drivers",
    r" For net betweenness an estimate by sampling needs less: [^.]*\.": "",
    r"; --zone-points streets shares [^;.]*": "",
    r"--zones nodes reads": "“The ids are nodes” reads",
    r"--keep-all\b": "“Islands: Keep all”",
    r"--undirected\b": "“Direction: Undirected”",
    r"--directed\b": "“Direction: Directed”",
    r"--join-crossings\b": "“Join crossings: Yes”",
    r"Use --point=(\S+) --radius (\d+)": r"Type \1 as the place, with a radius of \2 m",
    r"--network (all|drive|walk|bike)\b": r"“Streets: \1”",
    r"--snap ([\d.e-]*\d)": r"“Join gaps up to” \1 m",
    r"^(?:source|target)_(?:weights|area|column): ": "",
}
_NAMES = {*LOAD_SETTINGS, *STUDY_SETTINGS, "refresh"}


def caption(name: str) -> str:
    return _CAPTIONS.get(name) or name.replace("_", " ").capitalize()


def for_page(text: str) -> str:
    for pattern, words in _PHRASES.items():
        text = re.sub(rf"(?<![\w'-]){pattern}" if pattern.startswith("--") else pattern, words, text)

    def control(found: re.Match[str]) -> str:
        name = found[found.lastindex or 0].replace("-", "_")
        return f"“{caption(name)}”" if name in _NAMES else found[0]

    # A flag, or the keyword with which a setting's own error begins.
    return re.sub(r"(?<![\w'-])--([a-z][a-z-]*[a-z])(?![\w-])|^([a-z_]+)(?=: )", control, text)
