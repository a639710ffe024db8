"""Files that say who travels on a network."""
