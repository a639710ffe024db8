"""From the nodes, links and columns that a reader found to a Network."""
