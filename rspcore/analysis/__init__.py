"""Questions asked of several sets of scores: hidden bottlenecks, comparisons and the effect of a plan."""

from rspcore.analysis.aligning import on_common_links, on_plan
from rspcore.analysis.answer import Answer
from rspcore.analysis.bottlenecks import Bottlenecks, hidden_bottlenecks
from rspcore.analysis.common_trips import CommonTrips, common_trips
from rspcore.analysis.comparison import Comparison, compare
from rspcore.analysis.cost_effect import CostEffect
from rspcore.analysis.critical import Critical
from rspcore.analysis.effect import Effect
from rspcore.analysis.pooling import pooled_trips
