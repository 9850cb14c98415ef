"""Physics derived from many points. Each public function turns a `Survey` into the rows of one table."""
