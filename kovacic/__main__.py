"""`python -m kovacic`."""

import sys

from kovacic.cli import main

sys.exit(main())
