import asyncio
import json
import re
from contextlib import asynccontextmanager

import httpx
import pytest
from starlette.datastructures import Headers
from websockets.asyncio.client import connect
from websockets.exceptions import InvalidStatus

from adapters.cli.operate.remote import Denied, Remote
from adapters.web.access import Access
from adapters.web.cookies import LIFE_S, Cookies
from adapters.web.server import serve_web
from adapters.web.tokens import BadSetting, Tokens

SESSION = "/api/v1/session"
TASK = {"id": "t1", "type": "retrieve", "load": "T1"}
OPERATOR, VIEWER = {"Authorization": "Bearer sesame"}, {"Authorization": "Bearer barley"}
GUARDED = ("/metrics", "/docs", "/openapi.json", "/room/site", "/api/v1/stock")


@pytest.fixture
def tokens(monkeypatch, tmp_path):
    (tmp_path / "viewer").write_text("barley\n")
    monkeypatch.setenv("WCS_TOKEN", "sesame")
    monkeypatch.setenv("WCS_VIEWER_TOKEN_FILE", str(tmp_path / "viewer"))


@asynccontextmanager
async def served(rig):
    async with (
        serve_web(rig.service, rig.metrics.render) as web,
        httpx.AsyncClient(base_url=web.url, trust_env=False) as client,
    ):
        yield client


@pytest.fixture
async def locked(tokens, rig):
    async with served(rig) as client:
        yield client


async def sign_in(http, token):
    response = await http.post(SESSION, json={"token": token})
    return {"Cookie": response.headers["set-cookie"].partition(";")[0]}


async def role(http, headers=None):
    return (await http.get(SESSION, headers=headers)).raise_for_status().json()["role"]


async def feed_status(http, headers):
    url = f"ws://127.0.0.1:{http.base_url.port}/room/feed"
    try:
        async with connect(url, additional_headers=headers, proxy=None) as feed:
            await feed.send("[]")
            assert "status" in json.loads(await feed.recv())
            return 101
    except InvalidStatus as refusal:
        return refusal.response.status_code


async def test_with_no_tokens_everyone_here_is_an_operator(http):
    assert await role(http) == "operator"
    assert (await http.post(SESSION, json={"token": "any"})).json() == {"role": "operator"}
    assert await feed_status(http, {"Origin": str(http.base_url)}) == 101


async def test_only_the_page_and_the_probes_are_public(locked):
    for path in ("/", "/static/main.js", "/healthz", "/readyz"):
        assert (await locked.get(path)).status_code == 200
    for path in GUARDED:
        assert (await locked.get(path)).status_code == 401
        assert (await locked.get(path, headers=VIEWER)).status_code == 200
    assert await role(locked) is None
    assert await role(locked, {"Authorization": "Bearer öpen".encode()}) is None
    assert [await feed_status(locked, each) for each in ({}, VIEWER)] == [403, 101]


async def test_a_viewer_is_refused_every_route_that_changes_something(locked):
    cookie = await sign_in(locked, "barley")
    paths = (await locked.get("/openapi.json")).json()["paths"]
    writes = [(m, p) for p in paths for m in paths[p] if m != "get" and p != SESSION]
    assert ("post", "/api/v1/tasks") in writes
    for method, path in writes:
        for headers in (VIEWER, cookie):
            response = await locked.request(method, path, json=TASK, headers=headers)
            assert (response.status_code, response.json()["reason"]) == (403, "view_only")
    assert (await locked.post("/api/v1/tasks", json=TASK, headers=OPERATOR)).status_code == 202


async def test_signing_in_sets_a_guarded_cookie_and_signing_out_removes_it(locked):
    response = await locked.post(SESSION, json={"token": "sesame"})
    assert response.json() == {"role": "operator"}
    value, *flags = response.headers["set-cookie"].split("; ")
    assert "sesame" not in value
    assert set(flags) == {"HttpOnly", "SameSite=strict", "Path=/", "Max-Age=604800"}
    assert (await locked.post("/api/v1/tasks", json=TASK)).status_code == 202
    assert await feed_status(locked, {"Cookie": value}) == 101
    assert (await locked.delete(SESSION)).json() == {"role": None}
    assert await role(locked) is None


async def test_a_refused_sign_in_says_why_and_quotes_nothing(locked):
    for body, status in (
        (b'{"token": "wheat"}', 401),
        (b'{"token": ""}', 401),
        (b'{"token": "wheat\\ud800"}', 422),
        (b'{"word": "wheat"}', 422),
        (b"wheat" * 2000, 413),
    ):
        response = await locked.post(SESSION, content=body)
        assert response.status_code == status
        assert response.json()["detail"].endswith(".")
        assert "wheat" not in response.text
        assert not response.cookies


async def test_a_cookie_outlives_a_restart_but_not_its_token(tokens, rig, monkeypatch):
    async with served(rig) as http:
        operator, viewer = await sign_in(http, "sesame"), await sign_in(http, "barley")
    monkeypatch.setenv("WCS_TOKEN", "another")
    async with served(rig) as http:
        assert [await role(http, operator), await role(http, viewer)] == [None, "viewer"]


def test_a_cookie_holds_only_as_issued_for_its_site_and_its_time():
    tokens = Tokens({"operator": "sesame", "viewer": "barley"})
    north = Cookies("north", tokens)
    cookie = north.issue("viewer", 0)
    assert north.role_of(cookie, LIFE_S - 1) == "viewer"
    assert north.role_of(cookie, LIFE_S) is None
    assert Cookies("south", tokens).role_of(cookie, 0) is None
    for other in (cookie.replace("viewer", "operator"), f"9{cookie}", "", "9.é", "9" * 5000):
        assert north.role_of(other, 0) is None
    assert "sesame" not in repr(north)


async def test_another_website_gets_nothing_even_with_the_cookie(locked):
    cookie, port = await sign_in(locked, "sesame"), locked.base_url.port
    origins = ("https://site.example", f"http://127.0.0.1:{port + 1}", "null")
    for foreign in (
        *({"Origin": origin} for origin in origins),
        {"Host": f"site.example:{port}", "Origin": f"http://site.example:{port}"},
        {"Sec-Fetch-Site": "same-site", "Sec-Fetch-Dest": "script"},
    ):
        for path in ("/", "/readyz", SESSION, "/api/v1/stock"):
            assert (await locked.get(path, headers=foreign)).status_code == 403
        for path in (SESSION, "/api/v1/tasks"):
            assert (await locked.post(path, json=TASK, headers=foreign)).status_code == 403
    for origin in origins:
        assert await feed_status(locked, cookie | {"Origin": origin}) == 403
    assert (await locked.get("/api/v1/tasks/t1")).status_code == 404


async def test_a_refused_handshake_is_no_error_of_the_server(http, caplog):
    assert await feed_status(http, {"Origin": "https://site.example"}) == 403
    assert caplog.text == ""


async def test_another_website_may_link_to_it_but_not_embed_it(http):
    link = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    headers = (await http.get("/docs", headers=link)).raise_for_status().headers
    assert headers["x-frame-options"] == "DENY"
    assert headers["cross-origin-resource-policy"] == "same-origin"


async def test_a_listed_https_proxy_works_whichever_host_it_passes_on(tokens, rig, monkeypatch):
    monkeypatch.setenv("WCS_ALLOWED_ORIGINS", "https://WCS.example:443/")
    page, body = {"Origin": "https://wcs.example"}, {"token": "sesame"}
    async with served(rig) as http:
        for host in ({}, {"Host": "wcs.example"}):
            response = await http.post(SESSION, json=body, headers=page | host)
            assert response.headers["set-cookie"].endswith("; Secure")
        assert await feed_status(http, page | VIEWER) == 101
        for origin in ("http://wcs.example", "https://wcs.example:8443"):
            other = {"Host": "wcs.example", "Origin": origin}
            assert (await http.post(SESSION, json=body, headers=other)).status_code == 403


def test_off_loopback_it_answers_to_addresses_and_listed_names(tokens, monkeypatch):
    monkeypatch.setenv("WCS_ALLOWED_HOSTS", "controller, wcs.example")
    origins = Access.from_environment("0.0.0.0").origins
    hosts = ["192.0.2.7:8080", "[2001:db8::7]", "controller:8080", "site.example", "", "a@[::1]"]
    refused = [host for host in hosts if origins.objection("GET", Headers({"host": host}))]
    assert refused == hosts[3:]


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "192.0.2.7", "wcs.example"])
def test_off_loopback_it_needs_a_token_of_either_role(host, monkeypatch):
    with pytest.raises(BadSetting, match="set WCS_TOKEN"):
        Access.from_environment(host)
    monkeypatch.setenv("WCS_VIEWER_TOKEN", "barley")
    assert Access.from_environment(host).tokens.role_of(b"barley") == "viewer"


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"WCS_TOKEN": "sesame", "WCS_VIEWER_TOKEN": "sesame"}, "give each its own"),
        ({"WCS_TOKEN": "sesame", "WCS_TOKEN_FILE": "empty"}, "not both"),
        ({"WCS_TOKEN_FILE": "sesame"}, "WCS_TOKEN_FILE names cannot be read"),
        ({"WCS_TOKEN_FILE": "empty"}, "is empty"),
        ({"WCS_TOKEN": "sesame\nseed"}, "control character"),
        ({"WCS_ALLOWED_ORIGINS": "https://wcs.example"}, "set WCS_TOKEN"),
        ({"WCS_ALLOWED_ORIGINS": "wcs.example"}, "like https://wcs.example"),
        ({"WCS_ALLOWED_HOSTS": "*"}, "no path or wildcard"),
    ],
)
def test_a_wrong_setting_stops_the_start(settings, message, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty").write_text("\n")
    for name, value in settings.items():
        monkeypatch.setenv(name, value)
    with pytest.raises(BadSetting, match=re.escape(message)) as refusal:
        Access.from_environment("127.0.0.1")
    assert "sesame" not in str(refusal.value)


async def test_the_command_line_with_a_viewers_token_asks_but_does_not_act(locked, monkeypatch):
    monkeypatch.delenv("WCS_TOKEN")
    remote = Remote(str(locked.base_url), as_json=False)
    assert await asyncio.to_thread(remote.ask, "session", "role") == {"role": "viewer"}
    with pytest.raises(Denied, match="needs the operator's token"):
        await asyncio.to_thread(remote.ask, "verbs/pause", "type", {"target": "site"})
    with pytest.raises(Denied, match=r"^The URL takes no user or password"):
        Remote(f"http://ann:sesame@127.0.0.1:{locked.base_url.port}", False).ask("session", "role")
