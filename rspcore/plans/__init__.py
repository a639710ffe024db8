"""Carrying out a plan: from what it names to the network that is travelled."""

from rspcore.plans.adding import with_added
from rspcore.plans.changes import Changes
from rspcore.plans.entries import Entry, entries_of
from rspcore.plans.planned import Planned, carry_out, faults_of
