"""Scores, and their ranks, tables, words and colours."""
