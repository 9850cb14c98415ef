"""The answers to a user's own questions: fits of any terms, and figures of anything against anything."""
