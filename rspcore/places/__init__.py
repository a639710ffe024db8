"""Where things are: layouts, distances on the globe, and nodes, links and streets as people name them."""
