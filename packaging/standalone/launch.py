"""Where the stand-alone build begins."""

import sys

from koefude_app.cli import main

sys.exit(main())
