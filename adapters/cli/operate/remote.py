"""A running controller, reached over HTTP. No proxy is used and no redirect is followed."""

import json
import os
import shlex
from collections.abc import Iterator, Mapping
from contextlib import closing
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from typing import Any
from urllib.parse import quote, urlsplit

from adapters.cli.endings import Mistake
from adapters.cli.options import WEB_URL
from adapters.cli.words import printable
from adapters.web.tokens import BadSetting, read_token

TIMEOUT_S = 20.0  # longer than the controller takes to say that it is busy
_ADDRESS = "Give --url, or set WCS_URL, to the HTTP address that wcs serve or wcs demo printed."


class Denied(Mistake):
    """The controller refused, or could not be asked."""

    def __init__(self, reason: str, detail: str) -> None:
        super().__init__(printable(detail))
        self.reason, self.detail = reason, detail


def _token() -> str:
    try:
        return read_token("operator") or read_token("viewer")
    except BadSetting as error:
        raise Denied("unauthorized", str(error)) from None


class Remote:
    """As a context, it sees to it that --json prints one object even if the command fails."""

    def __init__(self, url: str, as_json: bool) -> None:
        self.url, self._as_json = url.rstrip("/"), as_json

    def __enter__(self) -> "Remote":
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        if self._as_json and isinstance(error, Denied):
            print(json.dumps({"reason": error.reason, "detail": error.detail}))

    def show(self, found: Mapping[str, Any], lines: list[str]) -> None:
        print(json.dumps(found) if self._as_json else "\n".join(map(printable, lines)))

    def command(self, verb: str, body: Mapping[str, object] | None = None) -> str:
        """A command line for this controller. A shell balks at a <blank> that was left in."""
        words = {k: f"<{k}>" if v is None else shlex.quote(str(v)) for k, v in (body or {}).items()}
        target = words.pop("target", "")
        if verb == "correct" and target == "<target>":
            target = "<load>"
        flags = [f"--{name} {value}" for name, value in words.items()]
        if self.url != os.environ.get("WCS_URL", WEB_URL).rstrip("/"):
            flags.append(f"--url {shlex.quote(self.url)}")
        rest = [*flags, "--", target] if target.lstrip("'").startswith("-") else [target, *flags]
        return " ".join(filter(None, ["wcs", verb, *rest]))

    def every(self, path: str) -> Iterator[Any]:
        """The items of all pages, each of which is asked for when it is reached."""
        after: str | None = ""
        while after is not None:
            page = self.ask(f"{path}?limit=1000&after={quote(after, safe='')}", "items")
            yield from page["items"]
            after = page["next"]

    def ask(self, path: str, expected: str, body: Mapping[str, object] | None = None) -> Any:
        """A GET, or with a body a POST, whose answer has the key `expected`. Raises Denied."""
        status, payload = self._exchange(path, body)
        try:
            answer = json.loads(payload)
        except ValueError:
            answer = None
        answer = answer if isinstance(answer, dict) else {}
        if status == 200 and expected in answer:
            return answer
        detail = answer.get("detail")
        if status == 401:
            cause = "refuses the token" if _token() else "wants a token"
            cure = "Set WCS_TOKEN or WCS_TOKEN_FILE to one that it was started with."
            raise Denied("unauthorized", f"The controller at {self.url} {cause}. {cure}")
        if not isinstance(detail, str) or detail == "Not Found":
            cause = f"{self.url} does not answer as a controller does (HTTP {status})."
            raise Denied("no_controller", f"{cause} {_ADDRESS}")
        plain = {404: "unknown", 503: "unavailable"}.get(status, "refused")
        raise Denied(answer.get("reason", plain), detail)

    def _exchange(self, path: str, body: Mapping[str, object] | None) -> tuple[int, bytes]:
        headers = {"Content-Type": "application/json"}
        if token := _token():
            headers["Authorization"] = f"Bearer {token.encode().decode('latin-1')}"
        connection, root = self._connect()
        with closing(connection):
            try:
                method, payload = ("POST", json.dumps(body)) if body else ("GET", None)
                connection.request(method, f"{root}/api/v1/{path}", payload, headers)
                response = connection.getresponse()
                return response.status, response.read()
            except (OSError, HTTPException) as error:
                cure = f"It may have been done: see `{self.command('journal')}`." if body else ""
                cause = f"{self.url} gave no answer ({type(error).__name__})."
                raise Denied("no_answer", f"{cause} {cure or _ADDRESS}") from None

    def _connect(self) -> tuple[HTTPConnection, str]:
        if "@" in self.url:  # not quoted, since it may hold a password
            raise Denied("bad_url", "The URL takes no user or password. Set WCS_TOKEN instead.")
        try:
            parts = urlsplit(self.url)
            if parts.scheme not in ("http", "https") or not parts.hostname:
                raise ValueError
            kind: type[HTTPConnection]
            kind = HTTPSConnection if parts.scheme == "https" else HTTPConnection
            connection = kind(parts.hostname, parts.port or kind.default_port, timeout=TIMEOUT_S)
            connection.connect()
        except OSError as error:
            cause = f"No controller answers at {self.url} ({error.strerror or error})."
            raise Denied("unreachable", f"{cause} Is it running? {_ADDRESS}") from None
        except (ValueError, HTTPException):
            raise Denied("bad_url", f"{self.url} is not like {WEB_URL}. {_ADDRESS}") from None
        return connection, quote(parts.path)
