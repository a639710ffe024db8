"""Simple betweenness of the paper's walker."""
