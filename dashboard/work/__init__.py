"""Getting results: what a view needs, the threads that compute it, and the cache that keeps it."""
