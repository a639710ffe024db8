"""Street networks from OpenStreetMap: file or download → `Ways` → `Streets` → Network."""
