"""Running a work's jobs, here or on a cluster."""
