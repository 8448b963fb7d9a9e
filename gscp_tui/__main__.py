"""``python -m gscp_tui``."""

import sys

from gscp_tui.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
