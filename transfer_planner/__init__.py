"""Transfer Planner. File commands import this package, so it loads neither Django nor Celery."""

import sys

from transfer_planner.moved import Forwarder

# First, or a moved package's modules would be loaded a second time under their old names.
sys.meta_path.insert(0, Forwarder())
