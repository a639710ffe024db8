"""What can be asked of files that make no study yet, because they leave a question open."""

from typing import Any

from rspcore.network import Network
from rspcore.settings import Counting, TravellerSettings, settings_of
from rspcore.study.counting import candidate_trips, count_options
from rspcore.study.files import Files


class Preview:
    """It takes a study's keywords for the travellers and the counts, and reads nothing until it is asked."""

    def __init__(self, network: Network, **settings: Any) -> None:
        own = {name: settings.pop(name) for name in settings_of(TravellerSettings).keys() & settings}
        self.files, self.counting = Files(network, TravellerSettings(**own)), Counting(**settings)

    def check(self) -> None:
        """A study reads gateways only for a model, so this goes as far as a fit would."""
        candidate_trips(self.files.network, self.files.travellers, self.counting)

    def count_choices(self) -> dict[str, object]:
        from rspcore.readers.travel.counts import count_choices

        return vars(count_choices(self.files.network, self.counting, count_options(self.files.network, self.counting)))
