"""`--write-site`: a plan's result as a site file."""

import re
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from adapters.cli.endings import Mistake
from adapters.cli.site.naming import site_name_for
from adapters.files.site_writer import write_site
from wcs.site.site import Site


def write_planned(path: Path, tables: Mapping[str, Any], comment: str, cure: str) -> None:
    """`cure` is for a plan that is beyond the limits of a site."""
    try:
        site = Site.model_validate({"name": site_name_for(path), **tables})
    except ValidationError as error:
        cause = error.errors()[0]
        keys = [key for key in cause["loc"][1:] if isinstance(key, str)]
        why = " ".join([*keys, re.sub("Value error, |Input ", "", cause["msg"])])
        raise Mistake(
            f"{path}: a site cannot hold this plan ({why}). {cure}, or leave out --write-site."
        ) from None
    write_site(path, site, comment)
    print(f"The site is in {path}.", file=sys.stderr)
