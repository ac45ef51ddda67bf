"""What an older release is still allowed."""

from collections.abc import Mapping
from typing import Any


def opens_when_damaged(manifest: Mapping[str, Any]) -> bool:
    """Up to format 3 a release opened with files trimmed or removed, so it still must."""
    return manifest["format_version"] <= 3
