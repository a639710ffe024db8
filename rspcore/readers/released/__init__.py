"""How earlier releases read their sources, so that the bookmarks and models made with them still open.

Each release has a file of the steps that it did otherwise than the next. No reader knows of them.
"""
