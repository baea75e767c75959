import asyncio
import ssl
from contextlib import AsyncExitStack

import aiomqtt
import pytest
import trustme
from structlog.testing import capture_logs

from adapters.mqtt import connection, session
from adapters.mqtt.address import Address, BrokerError
from adapters.mqtt.connection import Connection
from adapters.mqtt.embedded import embedded_broker
from adapters.mqtt.session import Terms
from tests.fixtures.brokers import SHIPPED
from tests.fixtures.secure_broker import USERS, SecureMosquitto, password_of
from tests.fixtures.waiting import until

ROOT = "wcs/v1/north/"


@pytest.fixture
def configure(monkeypatch):
    def configure(**settings):
        for name, value in settings.items():
            monkeypatch.setenv(f"WCS_BROKER_{name.upper()}", str(value))

    return configure


@pytest.fixture
async def secure(tmp_path, configure, monkeypatch):
    """The environment holds the controller's credentials for it."""
    monkeypatch.setattr(connection, "PATIENCE_S", 0)
    broker = SecureMosquitto(tmp_path / "broker")
    configure(ca_file=broker.folder / "ca.pem")
    configure(username="controller", password=password_of("controller"))
    try:
        await broker.start()
        yield broker
    finally:
        await broker.stop()


def connect(url, topics=(), deliver=lambda delivery: None, **callbacks):
    return Connection(Address.parse(url), Terms(dict.fromkeys(topics, 0)), deliver, **callbacks)


async def refusal(url):
    with pytest.raises(BrokerError) as refused:
        async with connect(url):
            pass
    assert "swordfish" not in str(refused.value)
    return str(refused.value)


async def test_a_wrong_or_missing_password_is_named_at_once(secure, configure, monkeypatch):
    monkeypatch.setattr(connection, "PATIENCE_S", 3600)
    configure(password="swordfish")
    assert f"{secure.url}: it refused the user name or password" in await refusal(secure.url)
    configure(username="", password="")
    assert "Set WCS_BROKER_USERNAME" in await refusal(secure.url)


async def test_a_certificate_of_another_authority_or_name_is_not_trusted(
    secure, configure, tmp_path
):
    other_name = await refusal(secure.url.replace("127.0.0.1", "localhost"))
    assert "not trusted (Hostname mismatch" in other_name
    trustme.CA().cert_pem.write_to_path(tmp_path / "other.pem")
    for authority in (tmp_path / "other.pem", ""):
        configure(ca_file=authority)
        assert "its certificate is not trusted" in await refusal(secure.url)


async def test_a_plain_url_for_a_tls_port_is_told_the_scheme(secure, configure):
    configure(ca_file="")
    assert "write mqtts://" in await refusal(str(secure.address))


async def test_a_client_certificate_is_shown_to_a_broker_that_wants_one(secure, configure):
    await secure.stop()
    secure.change("require_certificate false", "require_certificate true")
    await secure.start()
    assert "WCS_BROKER_CERT_FILE" in await refusal(secure.url)
    configure(cert_file=secure.folder / "client.pem", key_file=secure.folder / "client.key")
    heard = []
    async with connect(secure.url, [ROOT + "status"], heard.append) as client:
        client.post(ROOT + "status", b"ready")
        assert (await until(lambda: heard))[0].payload == b"ready"


async def test_a_burst_crosses_tls_whole_and_in_order(secure, monkeypatch):
    monkeypatch.setattr(session, "MAX_BATCH", 1)
    sent, heard = [b"%d" % n for n in range(500)] + [b"x" * 3_000_000, b"end"], []
    async with connect(secure.url, [ROOT + "status"], heard.append) as client:
        for payload in sent:
            client.post(ROOT + "status", payload)
        await until(lambda: len(heard) == len(sent))
    assert [delivery.payload for delivery in heard] == sent


async def test_an_account_withdrawn_while_running_is_logged_and_tried_again(secure):
    connects = []

    async def restart(*users):
        await secure.stop()
        secure.admit(*users)
        await secure.start()

    with capture_logs() as logs:
        async with connect(secure.url, connected=lambda: connects.append(1)):
            await restart("wms")
            await until(lambda: "refused the user name or password" in str(logs))
            await restart("controller")
            await until(lambda: len(connects) == 2)
    assert "swordfish" not in str(logs)


async def test_the_acl_gives_each_account_its_own_topics_and_no_others(secure):
    states = {f"devices/{user}/state" for user in USERS}
    commands = {f"devices/{user}/command" for user in USERS}
    work, news = {"tasks", "orders"}, {"events", "status"}
    rights = {  # to write, and to read; the patterns also make `controller` and `plant` devices
        "controller": (
            news | commands | {"devices/controller/state"},
            work | states | {"status", "devices/controller/command"},
        ),
        "plant": (states | {"tasks"}, states | commands | {"events"}),
        "wms": (work, news),
        "gateway": (states, commands),
        "recorder": (set(), {t for t in work | news | states | commands if "recorder" not in t}),
        **{d: ({f"devices/{d}/state"}, {f"devices/{d}/command"}) for d in USERS[5:]},
    }
    tls = ssl.create_default_context(cafile=secure.folder / "ca.pem")
    async with AsyncExitStack() as stack:
        clients = {}
        for user in USERS:
            login = {"username": user, "password": password_of(user), "tls_context": tls}
            client = aiomqtt.Client("127.0.0.1", secure.address.port, **login)
            clients[user] = await stack.enter_async_context(client)
            await client.subscribe("#")
        for user, client in clients.items():
            for topic in work | news | states | commands:
                await client.publish(ROOT + topic, user, qos=1)
        for user, client in clients.items():
            await client.unsubscribe("#")  # its answer comes after all that was sent before
            messages = [await anext(client.messages) for _ in range(len(client.messages))]
            heard = {(m.payload.decode(), m.topic.value.removeprefix(ROOT)) for m in messages}
            assert heard == {(w, t) for w in USERS for t in rights[w][0] & rights[user][1]}


async def test_every_command_works_under_the_acl_and_prints_no_password(
    secure, configure, wcs, tmp_path
):
    def run(user, *arguments):
        (tmp_path / user).write_text(password_of(user) + "\n")
        configure(username=user, password="", password_file=tmp_path / user)
        return wcs(*arguments, "--broker", secure.url, "--speed", 200)

    serve = run("controller", "serve", "north.toml", "--stock", "stock.csv", "--port", 0)
    plant = run("plant", "emulate", "north.toml", "--stock", "stock.csv")
    await serve.says(f"Broker: {secure.url}")
    await plant.says("emulating")
    (tmp_path / "one.jsonl").write_text('{"at":0,"id":"s1","type":"store","load":"NEW"}\n')
    send = run("wms", "send", "north.toml", "one.jsonl", "--json")
    assert (await asyncio.to_thread(send.json))["tasks_completed"] == 1
    for command in (serve, plant, send):
        assert "swordfish" not in command.stdout + command.stderr


async def test_the_built_in_broker_is_given_no_credentials(configure, tmp_path):
    configure(username="ann", password="swordfish", ca_file=tmp_path / "absent.pem")
    async with embedded_broker(tmp_path) as address:
        given = address.credentials
        assert (given.username, given.password, given.tls) == (None, None, None)


def test_credentials_are_in_no_repr(configure):
    configure(username="ann", password="swordfish")
    address = Address.parse("mqtts://plant:8883")
    assert address.credentials.password == "swordfish"
    shown = f"{address} {address!r} {address.credentials!r}"
    assert shown == "mqtts://plant:8883 Address(host='plant', port=8883) Credentials()"


@pytest.mark.parametrize(
    ("url", "settings", "message"),
    [
        ("mqtts://ann:swordfish@plant:1", {}, "Set WCS_BROKER_USERNAME"),
        ("mqtts://plant:1?password=swordfish", {}, "not a broker's URL"),
        ("mqtts://ann:swordfish", {}, "not a broker's URL"),
        ("mqtt://plant:1", {"password": "swordfish"}, "needs WCS_BROKER_USERNAME"),
        ("mqtt://plant:1", {"password": "swordfish\udcff"}, "one line of UTF-8"),
        ("mqtt://plant:1", {"password": "swordfish", "password_file": "text"}, "not both"),
        ("mqtt://plant:1", {"password_file": "swordfish"}, "cannot be read"),
        ("mqtt://plant:1", {"password_file": "text"}, "one line"),
        ("mqtt://plant:1", {"ca_file": "text"}, "Write mqtts://"),
        ("mqtts://plant:1", {"ca_file": "absent"}, "WCS_BROKER_CA_FILE.*No such file"),
        ("mqtts://plant:1", {"ca_file": "text"}, "PEM file"),
        ("mqtts://plant:1", {"cert_file": "text"}, "certificate and its own key"),
        ("mqtts://plant:1", {"key_file": "text"}, "needs WCS_BROKER_CERT_FILE"),
    ],
)
def test_a_wrong_setting_is_named_and_not_quoted(
    url, settings, message, configure, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "text").write_text("swordfish\nswordfish\n")
    configure(**settings)
    with pytest.raises(BrokerError, match=message) as refused:
        Address.parse(url)
    assert "swordfish" not in str(refused.value)


def test_the_tls_settings_keep_all_the_tuning_of_the_plain_ones():
    plain, tls = (
        {line for line in file.read_text().splitlines() if not line.startswith("#")}
        for file in (SHIPPED, SHIPPED.with_name("mosquitto-tls.conf"))
    )
    assert plain - tls == {"listener 1883 127.0.0.1", "allow_anonymous true"}
