"""Where the basemap's tiles come from."""

from rspcore.errors import InputError

_OSM_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"


def tile_template(url: str | None) -> str:
    """OpenStreetMap's by default, and empty for no basemap."""
    if url is None:
        return _OSM_TILES
    if url.lower() in ("", "none"):
        return ""
    if not all(f"{{{letter}}}" in url for letter in "zxy"):
        raise InputError(f"The tile address {url!r} must hold {{z}}, {{x}} and {{y}}, or be 'none'.")
    return url
