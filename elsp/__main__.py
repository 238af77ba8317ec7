import sys

from elsp.cli import main

sys.exit(main())
