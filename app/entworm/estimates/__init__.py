"""From bins to estimates with errors."""
