"""All that the dashboard may use of the library beyond its public names. None of it is public."""
