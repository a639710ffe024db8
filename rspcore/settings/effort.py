"""How a question is worked out, which changes an answer only by its sampling error."""

from dataclasses import dataclass
from typing import Any, TypedDict

from rspcore.progress import Cancel, Monitor, Progress
from rspcore.settings import kinds
from rspcore.settings.declaring import setting


@dataclass(frozen=True, kw_only=True)
class Effort:
    samples: int | None = setting(kinds.whole("K", 2), "estimate from K sampled nodes (default: exact)")
    seed: int = setting(kinds.whole("S", 0), "the seed of that sample (default: 0)", 0)
    client: Any = None
    progress: Progress | None = None
    cancel: Cancel | None = None

    @property
    def monitor(self) -> Monitor:
        return Monitor(self.progress, self.cancel)


class EffortKeywords(TypedDict, total=False):
    samples: int | None
    seed: int
    client: Any
    progress: Progress | None
    cancel: Cancel | None
