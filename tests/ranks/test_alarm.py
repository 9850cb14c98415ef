import math
import queue

import pytest

from entworm.errors import InputError, Stopped
from entworm.ranks.alarm import Alarm, walltime_seconds

SECONDS = {"90": 5400, "1:30": 90, "1:02:03": 3723, "2-3": 183_600, "0-3:04": 11_040, "1-0:0:5": 86_405}


@pytest.mark.parametrize(("text", "seconds"), [*SECONDS.items(), ("0", math.inf), ("unlimited", math.inf)])
def test_slurms_spellings(text, seconds):
    assert walltime_seconds(text) == seconds


@pytest.mark.parametrize("text", ["", "2h", "1.5", "-5", "1:2:3:4", "1-", "1::2"])
def test_other_spellings_are_refused(text):
    with pytest.raises(InputError, match="walltime"):
        walltime_seconds(text)


def test_an_orphan_does_not_wait_for_ever_for_other_ranks(monkeypatch):
    statuses = queue.Queue()
    monkeypatch.setattr("os._exit", statuses.put)
    monkeypatch.setattr("entworm.ranks.alarm.ORPHAN_PATIENCE", 0.0)
    monkeypatch.setattr("entworm.ranks.launcher.is_orphan", lambda: True)
    monkeypatch.setattr("entworm.ranks.launcher.tasks", lambda: 2)
    with pytest.raises(Stopped, match="wrapper"):
        Alarm().check()
    assert statuses.get(timeout=30) == 75
