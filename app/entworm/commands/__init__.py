"""Each command, as a public function."""
