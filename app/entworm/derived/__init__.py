"""From results to tables. Each module in `topics` turns a `Survey` of many points into the rows of its tables."""

from entworm.aliases import keep_children

keep_children(__name__)
