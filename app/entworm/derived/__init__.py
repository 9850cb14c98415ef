"""From results to tables. Each module in `topics` turns a `Survey` of many points into the rows of its tables."""
