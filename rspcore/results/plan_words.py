"""A plan in words: its name, and what it changes."""

from rspcore.results.scores import Scores


def plan_name(scores: Scores) -> str:
    """The name that the user gave to the plan of these scores, or ""."""
    return next(iter(scores.settings.get("plan_name", ())), "")


def plan_phrase(scores: Scores, unnamed: str = "the plan") -> str:
    """For the middle of a sentence."""
    return f"“{name}”" if (name := plan_name(scores)) else unnamed
