"""One map: a `Scene` in the looks of `style.py`, packed for a browser or turned into marks for a plot."""
