import os

from adapters.cli.demo.browser import has_display, without_text_browsers


def test_a_remote_shell_has_no_display():
    assert not has_display({"TERM": "xterm"}, "linux")
    assert not has_display({"SSH_CONNECTION": "1"}, "darwin")
    assert has_display({"WAYLAND_DISPLAY": "wayland-0"}, "linux")
    assert has_display({}, "win32")


def test_no_text_browser_is_offered():
    browsers = os.pathsep.join(["/usr/bin/lynx %s", "firefox", "w3m"])
    given = {"TERM": "xterm", "DISPLAY": ":0", "BROWSER": browsers}
    assert without_text_browsers(given) == {"DISPLAY": ":0", "BROWSER": "firefox"}
    assert without_text_browsers({"BROWSER": "links"}) == {}
