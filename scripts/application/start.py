"""The application's entry point."""

import multiprocessing
import sys

# A worker is this same program started again, and must turn off here.
multiprocessing.freeze_support()

from gmcal.cli import main  # noqa: E402

sys.exit(main())
