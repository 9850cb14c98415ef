"""The error that is the user's to fix."""


class InputError(Exception):
    """Bad input. The message names the cause; the command prints it without a traceback and exits with 2."""
