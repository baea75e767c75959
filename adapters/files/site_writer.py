"""Write a site as a file that reads back the same."""

import textwrap
from pathlib import Path
from typing import Any

import tomli_w

from adapters.files.errors import unwritable
from wcs.site.site import Site


def site_text(site: Site, comment: str) -> str:
    tables = site.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    heading = "".join(f"# {line}\n" for line in textwrap.wrap(comment, 98))
    plain = {key: value for key, value in tables.items() if not _is_list_of_tables(value)}
    # One by one, or short tables would be written inline, unlike the ones in the manual.
    lists = [
        f"\n[[{key}]]\n{''.join(_line(*pair) for pair in table.items())}"
        for key, value in tables.items()
        if key not in plain
        for table in value
    ]
    return heading + tomli_w.dumps(plain) + "".join(lists)


def _is_list_of_tables(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)


def _line(key: str, value: Any) -> str:
    if _is_list_of_tables(value):
        return f"{key} = [\n{''.join(f'    {_inline(each)},{chr(10)}' for each in value)}]\n"
    return f"{key} = {_inline(value)}\n"


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        keys = (tomli_w.dumps({key: 0}).removesuffix(" = 0\n") for key in value)
        pairs = (f"{key} = {_inline(each)}" for key, each in zip(keys, value.values(), strict=True))
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    return tomli_w.dumps({"v": value}).removeprefix("v = ").removesuffix("\n")


def write_site(path: Path, site: Site, comment: str) -> None:
    try:
        path.write_text(site_text(site, comment), encoding="utf-8")
    except OSError as error:
        raise unwritable(path, error) from None
