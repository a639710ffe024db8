"""Lines from a GIS: GeoJSON, GeoPackage and shapefile."""
