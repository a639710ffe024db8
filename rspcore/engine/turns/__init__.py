"""Simple betweenness of the turn walk."""
