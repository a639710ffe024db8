"""The page's script and style sheet, made of the dashboard's own."""

import re
from collections.abc import Iterator
from pathlib import Path

from rspcore.assets import ASSETS

_HERE = Path(__file__).parent
_IMPORT = re.compile(r'^import (\{[^}]*\}) from "\./(\w+)\.js";$', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:const|function|class) (\w+))", re.MULTILINE)


def own(name: str) -> str:
    return (_HERE / name).read_text("utf-8")


def style_sheet() -> str:
    return "".join((ASSETS / f"{name}.css").read_text("utf-8") for name in ("base", "map", "legend")) + own("page.css")


def script() -> str:
    """page.js and the modules that it needs, as one, since a page on a disk may not import."""
    return "".join(["const modules = {};\n", *_needed(own("page.js"), set()), _linked(own("page.js"))])


def _needed(source: str, seen: set[str]) -> Iterator[str]:
    """Each module after those that it imports, in a block of its own."""
    for _, name in _IMPORT.findall(source):
        if name not in seen:
            seen.add(name)
            module = (ASSETS / "js" / f"{name}.js").read_text("utf-8")
            yield from _needed(module, seen)
            exported = ", ".join(_EXPORT.findall(module))
            yield f"{{\n{_linked(_EXPORT.sub('', module))}modules.{name} = {{ {exported} }};\n}}\n"


def _linked(source: str) -> str:
    return _IMPORT.sub(r"const \1 = modules.\2;", source)
