"""Real Chromium. Every test fails on a console error, or on a request to another host."""

import os
import shutil
from urllib.parse import urlsplit

import pytest
from playwright.async_api import async_playwright, expect

QUIET = ["--disable-background-networking", "--disable-component-update", "--no-proxy-server"]
PATIENCE_MS = 60_000


@pytest.fixture
def errors():
    """A test takes out those that it has provoked."""
    return []


@pytest.fixture
async def page(errors):
    names = ("chromium", "chromium-browser", "google-chrome")
    if not (program := next(filter(None, map(shutil.which, names)), None)):
        required = os.environ.get("WCS_TEST_CHROMIUM") == "required"
        (pytest.fail if required else pytest.skip)("Chromium is not installed")
    expect.set_options(timeout=PATIENCE_MS)
    hosts = set()
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=program, args=QUIET)
        page = await browser.new_page(viewport={"width": 1200, "height": 800})
        page.set_default_timeout(PATIENCE_MS)
        page.on("console", lambda line: line.type == "error" and errors.append(line.text))
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("request", lambda request: hosts.add(urlsplit(request.url).netloc))
        page.on("websocket", lambda socket: hosts.add(urlsplit(socket.url).netloc))
        yield page
        own = urlsplit(page.url).netloc
        await browser.close()
    assert (errors, hosts) == ([], {own})
