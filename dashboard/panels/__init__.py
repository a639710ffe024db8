"""The parts of the page. Each has `layout()`, and `register(app, workspace)` if it has callbacks."""
