"""`python -m elsp`: the same as the `elsp` command."""

import sys

from elsp.cli import main

sys.exit(main())
