"""Steps of reading for which one load can have others."""

from collections.abc import Callable, Mapping
from contextvars import ContextVar
from functools import wraps
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])
Replacements = Mapping[Callable[..., Any], Callable[..., Any]]

#: Of each step, what runs in its place in this thread.
replacements: ContextVar[Replacements] = ContextVar("replacements")


def replaceable(function: F) -> F:
    @wraps(function)
    def step(*arguments: Any, **keywords: Any) -> Any:
        return replacements.get({}).get(step, function)(*arguments, **keywords)

    return cast(F, step)
