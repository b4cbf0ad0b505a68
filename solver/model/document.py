"""The shapes of the documents."""

from typing import Any

Document = dict[str, Any]
