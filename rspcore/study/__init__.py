"""A study, and the functions that state one for a single question."""

from rspcore.study.study import Study
