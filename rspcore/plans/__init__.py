"""Carrying out a plan: from what it names to the network that is travelled."""

from rspcore.plans.changes import Changes
from rspcore.plans.planned import Planned, carry_out, faults_of

__all__ = ["Changes", "Planned", "carry_out", "faults_of"]
