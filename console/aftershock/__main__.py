"""`python -m aftershock`."""

import sys

from aftershock.cli.main import main

sys.exit(main())
