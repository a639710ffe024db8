"""Net betweenness."""
