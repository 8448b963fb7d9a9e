"""The background compiler: ``python -m gscp_tui.solvers.first_run LOCK VARIANT...``."""

import sys

from gscp_tui.solvers.first_run.background import work

if __name__ == "__main__":
    work(int(sys.argv[1]), sys.argv[2:])
