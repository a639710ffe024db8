"""Reading the values of flags."""

import math
from argparse import ArgumentTypeError
from collections.abc import Callable


def beta(text: str) -> float:
    value = _number(text.replace("∞", "inf"))
    if not value >= 0:
        raise ArgumentTypeError(f"{text!r} is no β; give a number of 0 or more, such as 0.001, or inf")
    return abs(value)


def betas(text: str) -> list[float]:
    return list(dict.fromkeys(beta(part) for part in text.split(",")))


def detour(text: str) -> float:
    """0.2, or the same as a percentage, 20%."""
    value = _number(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    if not 0 <= value < math.inf:
        raise ArgumentTypeError(f"{text!r} is no detour; give 0.2 or 20% for trips a fifth longer")
    return value


def amount(text: str) -> float:
    value = _number(text)
    if not 0 <= value < math.inf:
        raise ArgumentTypeError(f"{text!r} is not a number of 0 or more")
    return value


def area(text: str) -> list[float]:
    numbers = [_number(part) for part in text.split(",")]
    if len(numbers) < 4 or len(numbers) % 2 or not all(map(math.isfinite, numbers)):
        raise ArgumentTypeError(f"{text!r} is no area; give W,S,E,N, or lon,lat for three or more corners")
    return numbers


def whole(least: int, most: float = math.inf) -> Callable[[str], int]:
    """A reader of whole numbers in this range."""

    def read(text: str) -> int:
        if not (text.isdecimal() and least <= int(text) <= most):
            span = f"of {least} or more" if math.isinf(most) else f"from {least} to {most}"
            raise ArgumentTypeError(f"{text!r} is not a whole number {span}")
        return int(text)

    return read


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
