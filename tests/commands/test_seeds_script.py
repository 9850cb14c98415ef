"""What slurm/seeds.sh hands to sbatch, which a script stands in for here."""

import os
from pathlib import Path

from launching import shell

SCRIPT = Path(__file__).parents[2] / "slurm" / "seeds.sh"


def test_the_merge_gets_its_own_options_and_the_array_small_numbers(tmp_path):
    (tmp_path / "sbatch").write_text('#!/bin/bash\necho "$ENTWORM_SEEDS: $*" >> calls\necho 7\n')
    (tmp_path / "sbatch").chmod(0o755)
    line = f"{SCRIPT} 2026-2028 job.yaml out --account=P --partition=large --nodes=6 --exclusive"
    env = {"PATH": f"{tmp_path}:{os.environ['PATH']}", "ENTWORM_MERGE_OPTIONS": "--time=5:00"}
    assert shell(line, tmp_path, **env)[0] == 0
    array, merge = (tmp_path / "calls").read_text().splitlines()
    assert array.startswith(
        "2026 2027 2028: --parsable --account=P --partition=large --nodes=6 --exclusive --array=1-3"
    )
    assert merge == ": --parsable --account=P --time=5:00 --dependency=afterany:7"
