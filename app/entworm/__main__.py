"""`python -m entworm` is the `entworm` command."""

import sys

from entworm.cli import main

sys.exit(main())
