"""Fitting to counted traffic. docs/counts.md explains the method."""
