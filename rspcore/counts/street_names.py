"""Whether a file of counts and a map mean the same street, though one abbreviates."""

import re
import unicodedata
from functools import lru_cache

_JUNCTION = re.compile(r"\S\s*[&×]\s*\S|\S (?:and|x|/|\+|und|et|og|och) \S", re.I)
# What follows these says where on the street the count was made, and names another.
_PLACE = re.compile(r"\s*[,(@]|\s(?:at|near|between|btwn?|from|[nsew]/o|(?:north|south|east|west|[nsew]) of|-)\s", re.I)
_KINDS = (
    "st street rd road ave av avenue avenida blvd boulevard dr drive ln lane pl place ct court pkwy parkway "
    "hwy highway ter terrace sq square str strasse rue rua calle via the de du la"
)
_COMPASS = "n s e w ne nw se sw north south east west"
_COMMON = frozenset(f"{_KINDS} {_COMPASS}".split())


def names_junction(name: str) -> bool:
    """As in "Webster Ave & Prospect St"."""
    return bool(_JUNCTION.search(name))


def same_street(counted: str, mapped: str) -> bool:
    """Whether every telling word of the shorter name is in the longer, or starts a word of it."""
    fewer, more = sorted((_words(_PLACE.split(counted)[0]), _words(mapped)), key=len)
    return bool(fewer) and all(any(_alike(word, other) for other in more) for word in fewer)


def _alike(word: str, other: str) -> bool:
    short, long = sorted((word, other), key=len)
    return short == long or (len(short) >= 5 and long.startswith(short)) or re.sub(r"(?<=\d)\D+$", "", long) == short


@lru_cache(maxsize=20_000)
def _words(name: str) -> tuple[str, ...]:
    letters = "".join(
        each for each in unicodedata.normalize("NFKD", name.casefold()) if not unicodedata.combining(each)
    )
    words = re.findall(r"\w+", letters)
    telling = [word for word in words if word not in _COMMON]
    return tuple(telling or [word for word in words if word not in _KINDS.split()] or words)
