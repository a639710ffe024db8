"""Questions asked of scores: hidden bottlenecks, comparisons and closures."""
