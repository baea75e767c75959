"""A site that wcs writes is named after its file."""

import re
from pathlib import Path


def site_name_for(file: Path) -> str:
    return re.sub(r"[^A-Za-z0-9_-]+", "-", file.stem).strip("-")[:64] or "site"
