"""The trips that pass a place."""
