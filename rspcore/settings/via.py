"""Which trips are kept, by a place that they pass. `rspcore.places.passed` finds it."""

from collections.abc import Hashable
from dataclasses import dataclass

from rspcore.settings import kinds
from rspcore.settings.declaring import Checked, setting


@dataclass(frozen=True, kw_only=True)
class ViaSettings(Checked):
    via: tuple[Hashable, ...] = setting(
        kinds.place("WHAT"),
        "keep only the trips that pass a node, a link (A,B), a street, or an area (W,S,E,N or lon,lat,lon,lat,...)",
        repeated=True,
    )
    via_show: str | None = setting(
        kinds.choice("all", "through", "in-out", "local", "starts", "ends"),
        "score all of them (the default); one kind of an area's traffic; or nodes by the trips that start or end there",
    )

    def __post_init__(self) -> None:
        # A lone tuple of four or more numbers is an area, where a list would be several nodes.
        if isinstance(self.via, tuple) and len(self.via) >= 4 and any(isinstance(each, float) for each in self.via):
            object.__setattr__(self, "via", [self.via])
        super().__post_init__()
