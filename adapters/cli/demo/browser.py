"""Opening the control room for a person who sits at this machine."""

import os
import subprocess
import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from threading import Thread

TEXT_BROWSERS = {"www-browser", "links", "links2", "elinks", "lynx", "w3m", "browsh"}


def open_in_browser(url: str) -> None:
    """Does nothing without a terminal and a display. It neither waits nor fails."""
    if sys.stderr.isatty() and has_display(os.environ, sys.platform):
        Thread(target=_open, args=(url,), daemon=True).start()


def has_display(environment: Mapping[str, str], platform: str) -> bool:
    if platform in ("darwin", "win32"):
        return "SSH_CONNECTION" not in environment
    return bool(environment.get("DISPLAY") or environment.get("WAYLAND_DISPLAY"))


def without_text_browsers(environment: Mapping[str, str]) -> dict[str, str]:
    """`webbrowser` tries whatever BROWSER names, and text browsers too if TERM is set."""
    kept = {name: value for name, value in environment.items() if name not in ("TERM", "BROWSER")}
    named = environment.get("BROWSER", "").split(os.pathsep)
    if graphical := [
        b for b in named if b.strip() and Path(b.split()[0]).name not in TEXT_BROWSERS
    ]:
        kept["BROWSER"] = os.pathsep.join(graphical)
    return kept


def _open(url: str) -> None:
    # In a session of its own, the browser cannot write over the report, and outlives Ctrl-C.
    with suppress(OSError):
        subprocess.run(
            [sys.executable, "-P", "-m", "webbrowser", "-t", url],
            env=without_text_browsers(os.environ),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
            check=False,
        )
