"""What depends on the network alone: its elimination order and tree, its arcs and its paths."""
