"""How earlier releases read their sources, so that the bookmarks and models made with them still open.

A new reader needs none of this. A correction that changes which nodes, links, costs or routes an old reader gives
gets a switch in `Rules`, which is off for the releases before it.
"""
