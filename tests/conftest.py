import signal

import pytest


@pytest.fixture(autouse=True, scope="session")
def signals_as_at_a_terminal():
    """A background job ignores INT, and one under nohup HUP. Children inherit that, but not a handler."""
    for number, handler in ((signal.SIGINT, signal.default_int_handler), (signal.SIGHUP, lambda *_: None)):
        if signal.getsignal(number) == signal.SIG_IGN:
            signal.signal(number, handler)
