"""What a setting is, and how the fields of a dataclass become settings."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cache
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from rspcore.errors import InputError
from rspcore.messages import mention


@dataclass(frozen=True)
class Kind:
    """A type of value. `read` takes it as text or as a Python value, and raises InputError for anything else."""

    read: Callable[[Any], Any]
    metavar: str = ""
    choices: tuple[str, ...] = ()
    #: A flag without a value.
    switch: bool = False
    #: Whether it may name a file, which a page may do only by uploading one.
    file: bool = False


@dataclass(frozen=True)
class Setting:
    """`name` is the keyword and the address parameter. A `repeated` setting holds a tuple of values."""

    name: str
    kind: Kind
    default: Any
    help: str
    repeated: bool = False

    def checked(self, value: Any) -> Any:
        """The value as it is kept. None stands for the default."""
        if value is None:
            return self.default
        try:
            return tuple(map(self.kind.read, _several(value))) if self.repeated else self.kind.read(value)
        except InputError as error:
            raise InputError(f"{mention(self.name, words=self.name)}: {error}.") from None

    def texts(self, value: Any) -> list[str]:
        """A text for each time that the flag is given; `checked` reads them back."""
        return [text_of(each) for each in (value if self.repeated else [value])]


@dataclass(frozen=True)
class Upload(os.PathLike[str]):
    """A stored file that commands and records call by its name alone, as its owner knows it."""

    path: Path

    def __fspath__(self) -> str:
        return str(self.path)

    def __str__(self) -> str:
        return self.path.name


def setting(kind: Kind, help: str, default: Any = None, *, repeated: bool = False) -> Any:
    """A dataclass field that is a setting of the field's name."""
    default = () if repeated else default
    return field(default=default, metadata={"setting": Setting("", kind, default, help, repeated)})


@cache
def settings_of(group: type) -> Mapping[str, Setting]:
    return {each.name: replace(each.metadata["setting"], name=each.name) for each in fields(group) if each.metadata}


class Checked:
    """A frozen dataclass of settings, each of which is kept as its kind reads it."""

    def __post_init__(self) -> None:
        group: type = type(self)
        for name, each in settings_of(group).items():
            object.__setattr__(self, name, each.checked(getattr(self, name)))


def stated(group: Any) -> dict[str, Any]:
    """The settings that were not left at their defaults."""
    values = {name: (getattr(group, name), each.default) for name, each in settings_of(group.__class__).items()}
    return {name: now for name, (now, default) in values.items() if not (type(now) is type(default) and now == default)}


def text_of(value: Any) -> str:
    """A value as a flag takes it. A number is the shortest text that reads back the same: 0, 0.001, 1e-05, inf."""
    if isinstance(value, tuple | list):
        return ",".join(map(text_of, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Real) and not isinstance(value, Integral):
        return repr(float(value)).removesuffix(".0")
    return str(value)


def _several(value: Any) -> Iterable[Any]:
    if isinstance(value, Mapping):
        return value.items()
    return [value] if isinstance(value, str) or not isinstance(value, Iterable) else value
