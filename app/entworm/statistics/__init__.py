"""From bins to estimates and their warnings. Nothing here knows any physics."""
