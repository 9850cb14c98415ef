import math

import pytest

from entworm.errors import InputError
from entworm.ranks.alarm import walltime_seconds

SECONDS = {"90": 5400, "1:30": 90, "1:02:03": 3723, "2-3": 183_600, "0-3:04": 11_040, "1-0:0:5": 86_405}


@pytest.mark.parametrize(("text", "seconds"), [*SECONDS.items(), ("0", math.inf), ("unlimited", math.inf)])
def test_slurms_spellings(text, seconds):
    assert walltime_seconds(text) == seconds


@pytest.mark.parametrize("text", ["", "2h", "1.5", "-5", "1:2:3:4", "1-", "1::2"])
def test_other_spellings_are_refused(text):
    with pytest.raises(InputError, match="walltime"):
        walltime_seconds(text)
