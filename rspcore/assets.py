"""Where the dashboard's scripts and style sheets are, which an exported web page is made of too."""

from pathlib import Path

_ROOT = Path(__file__).parents[1]
# The wheel carries them inside the dashboard's package; a checkout has them beside it.
ASSETS = _ROOT / "dashboard" / "assets" if (_ROOT / "dashboard" / "assets").is_dir() else _ROOT / "assets"
