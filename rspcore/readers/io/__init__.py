"""From a path or an address to bytes and text, within limits."""
