"""Every setting of a study, declared once. Flags, addresses, keywords and exported records follow from these.

Nothing here imports NumPy, so that `rsp --help` comes at once.
"""

from rspcore.settings.counting import Counting
from rspcore.settings.declaring import Setting, Upload, setting, settings_of, stated, text_of
from rspcore.settings.effort import Effort, EffortKeywords
from rspcore.settings.measures import MEASURE, MEASURES, Measure
from rspcore.settings.plan import LIKE_FOR_LIKE, PLAN_NAME, Plan
from rspcore.settings.travellers import TravellerSettings
from rspcore.settings.via import ViaSettings

#: The settings that `Study` takes, by name.
STUDY_SETTINGS = {
    "measure": MEASURE,
    **settings_of(Plan),
    "plan_name": PLAN_NAME,
    "like_for_like": LIKE_FOR_LIKE,
    **settings_of(TravellerSettings),
    **settings_of(Counting),
    **settings_of(ViaSettings),
}
