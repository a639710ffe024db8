"""Pajek's .net. networkx would merge vertices of one name, and lose the links of a second section or of a list."""

import re
from itertools import dropwhile
from pathlib import Path

from rspcore.errors import InputError
from rspcore.readers.assembly.columns import is_number, listing
from rspcore.readers.assembly.draft import Draft
from rspcore.readers.graphs.elements import GraphFile, Values, name_by_labels
from rspcore.readers.io import limits
from rspcore.readers.io.text import numbered_lines
from rspcore.readers.options import Options
from rspcore.readers.steps import replaceable
from rspcore.settings import kinds

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_LINK_SECTIONS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")


def read(path: Path, options: Options) -> Draft:
    parser = _Parser()
    for number, line in numbered_lines(path, options):
        try:
            if not line.startswith("%"):
                parser.take([quoted or plain for quoted, plain in _WORD.findall(line)])
        except InputError as error:
            raise InputError(f"line {number}: {error.marked}") from None
    parser.end_matrix()
    draft = parser.graph.draft(options.decimal or ".")
    if weights := draft.links.cells.get("weight"):
        draft.links.cells["weight"] = [weight or 1.0 for weight in weights]
    name_by_labels(draft)
    # Pajek's own canvas is the unit square, from the top left. Larger numbers are another program's.
    drawn = (str(cell) for axis in "xy" for cell in draft.node_columns.cells.get(axis, ()))
    draft.y_axis = "down" if all(0 <= kinds.number(cell) <= 1 for cell in drawn) else None
    draft.notes += parser.notes
    if parser.unused:
        draft.notes.append(f"Not used: {listing(parser.unused)}.")
    if parser.link_sections > len(parser.link_kinds):
        draft.notes.append("The file has several relations, which were read as one network.")
    return draft


class _Parser:
    def __init__(self) -> None:
        self.graph = GraphFile()
        self.notes: list[str] = []
        self.unused: dict[str, None] = {}
        self.link_sections = 0
        self.link_kinds: set[str] = set()
        self._vertices: list[Values] = []
        self._section = ""
        self._first_mode = 0
        #: For each line of a matrix, how many values it has, and the place and value of those that are not 0.
        self._lines: list[tuple[int, list[tuple[int, str]]]] = []

    def take(self, words: list[str]) -> None:
        if words[0].startswith("*"):
            self.end_matrix()
            self._enter(words[0][1:].lower(), words)
        elif self._section == "vertices":
            self._describe(words)
        elif self._section == "matrix":
            self._lines.append((len(words), [(k, word) for k, word in enumerate(words) if word.strip("0.")]))
        elif self._section.endswith("list"):
            for word in words[1:]:
                self._link(words[0], word)
        elif self._section in _LINK_SECTIONS:
            values = self._link(words[0], "".join(words[1:2]))
            if len(words) > 2 and is_number(words[2]):
                values["weight"] = words.pop(2)
            values |= _options(list(dropwhile(is_number, words[2:])))
        elif not self._section:
            raise InputError("it comes before *Vertices, so this is no Pajek network; check what kind of file it is.")

    def _enter(self, section: str, words: list[str]) -> None:
        if section == "network" and self._vertices:
            raise InputError("it holds more than one network; save each in a file of its own.")
        if section == "vertices" and not self._vertices:
            count = self._count(words[1:2])
            self._first_mode = self._count(words[2:3]) if words[2:] and words[2].isdecimal() else 0
            self._vertices = [self.graph.add_node({"id": str(k + 1)}) for k in range(count)]
        elif section in _LINK_SECTIONS:
            self.link_sections += 1
            self.link_kinds.add(section)
        elif section != "network":
            # A partition or a vector has a *Vertices line of its own.
            self.unused |= {} if section == "vertices" else {" ".join(words): None}
            section = "other"
        self._section = section

    def _count(self, words: list[str]) -> int:
        if not re.fullmatch(r"[0-9]{1,12}", "".join(words)):
            raise InputError("*Vertices does not say how many there are; correct it.")
        limits.check_count(int(words[0]), limits.MAX_NODES, "nodes")
        return int(words[0])

    def _vertex(self, word: str) -> int:
        if not (re.fullmatch(r"[0-9]{1,12}", word) and 1 <= int(word) <= len(self._vertices)):
            raise InputError(f"{listing([word])} is not among the vertices 1 to {len(self._vertices):,}; correct it.")
        return int(word)

    def _describe(self, words: list[str]) -> None:
        values, rest = self._vertices[self._vertex(words[0]) - 1], words[2:]
        values["label"] = "".join(words[1:2])
        for axis in "xyz":
            if rest and is_number(rest[0]):
                values[axis] = rest.pop(0)
        rest = list(dropwhile(is_number, rest))
        if len(rest) % 2:
            values["shape"] = rest.pop(0)
        values |= _options(rest)

    def _link(self, tail: str, head: str, *, directed: bool = False) -> Values:
        ends = {"source": str(self._vertex(tail)), "target": str(self._vertex(head))}
        return self.graph.add_edge(ends, directed or self._section.startswith("arcs"))

    def end_matrix(self) -> None:
        """Rows may run over several lines. With two modes, the columns are the vertices of the second."""
        lines, self._lines = self._lines, []
        if not lines:
            return
        height, width = self._first_mode or len(self._vertices), max(len(self._vertices) - self._first_mode, 1)
        uneven = has_long_rows([size for size, _ in lines], height, width, self.notes)
        start = 0
        for size, entries in lines:
            for k, word in entries:
                if k < width or not uneven:
                    row, column = divmod(start + k, width)
                    ends = str(row + 1), str(self._first_mode + column + 1)
                    self._link(*ends, directed=not self._first_mode)["weight"] = word
            start += width if uneven else size


@replaceable
def has_long_rows(sizes: list[int], height: int, width: int, notes: list[str]) -> bool:
    uneven = sum(sizes) != height * width
    if uneven and set(sizes) == {width} and len(sizes) < height:
        notes.append(f"The matrix has only {len(sizes):,} of its {height:,} rows, so it may be cut short.")
        uneven = False
    if uneven and (len(sizes) != height or min(sizes) < width):
        raise InputError(
            f"its matrix has {sum(sizes):,} values in {len(sizes):,} lines; write {height:,} rows of {width:,}."
        )
    if len(sizes) == height and min(sizes) < width < max(sizes):
        raise InputError(f"the rows of its matrix have {min(sizes):,} to {max(sizes):,} values; give each {width:,}.")
    if uneven:
        notes.append(f"Values beyond the end of a row of the matrix, left out: {sum(sizes) - height * width:,}.")
    return uneven


def _options(words: list[str]) -> Values:
    """Pairs such as `c Blue`, of which `l` gives a label."""
    return {"label" if name == "l" else name: value for name, value in zip(words[::2], words[1::2], strict=False)}
