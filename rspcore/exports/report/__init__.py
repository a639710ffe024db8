"""A short report of a study for a client: one document, set as a PDF or as a web page."""
