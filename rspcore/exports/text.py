"""Users' ids and names, made fit for typed and XML-based formats."""

import re

from rspcore.network import Network
from rspcore.results.tables import Cell, Table

_ID_COLUMNS = ("node", "source", "target")
# Up to 15 digits, which a spreadsheet or JavaScript holds exactly; no zeros in front, as 007 is not 7.
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,14}")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def xml_safe(text: str) -> str:
    """The text with a replacement mark for each character that XML cannot hold."""
    return _NOT_XML.sub("\ufffd", text)


def typed_rows(table: Table, network: Network) -> list[dict[str, Cell]]:
    """The rows by column name, with ids as numbers if every id of the network is one, and else as text."""
    kind = int if all(_WHOLE.fullmatch(str(node)) for node in network.nodes) else str
    return [
        {name: kind(str(cell)) if name in _ID_COLUMNS else cell for name, cell in zip(table.columns, row, strict=True)}
        for row in table.rows
    ]
