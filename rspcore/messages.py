"""Messages that name a setting, for which the command and the page each have their own word.

While a sentence is put together, a `mention` travels in it between marks. An error, or `message` for a note, takes
the marks out and leaves the command's words. It keeps the `marked` text, from which `worded` gives other words.
"""

import re
from collections.abc import Callable, Mapping

#: Unicode keeps these three for a program's own use, so no name in a file is taken for a setting.
MARKS = _OPEN, _NEXT, _CLOSE = "\ufdd0\ufdd1\ufdd2"
_MENTION = re.compile(f"{_OPEN}([^{MARKS}]*){_NEXT}([^{MARKS}]*){_NEXT}([^{MARKS}]*){_CLOSE}")


class Message(str):
    """A sentence in the command's words."""

    marked: str


def flag(setting: str) -> str:
    return "--" + setting.replace("_", "-")


def mention(setting: str, value: str = "", words: str = "") -> str:
    """A setting, perhaps with a value. The command calls it by its flag, unless it has other `words`."""
    words = worded(words) or f"{flag(setting)} {value}".strip()
    return f"{_OPEN}{setting}{_NEXT}{value}{_NEXT}{words}{_CLOSE}"


def advice(topic: str, words: str, value: str = "") -> str:
    """A phrase that suits only the command. A page has its own on that topic, or leaves it out."""
    return mention(f"advice on {topic}", value, words)


def marked(said: object) -> str:
    """An error or a note with its mentions, to become part of another."""
    return str(getattr(said, "marked", said))


def mentioned(said: object) -> set[str]:
    return {found[1] for found in _MENTION.finditer(marked(said))}


def worded(said: object, word: Callable[[str, str, str], str] = lambda setting, value, words: words) -> str:
    """With `word(setting, value, the command's words)` for each mention."""
    return _MENTION.sub(lambda found: word(*found.groups()), marked(said))


def renamed(said: object, others: Mapping[str, str]) -> str:
    """Still marked, with other text for some settings."""
    return _MENTION.sub(lambda found: others.get(found[1], found[0]), marked(said))


def message(text: str) -> str:
    if not mentioned(text):
        return text
    plain = Message(worded(text))
    plain.marked = marked(text)
    return plain
