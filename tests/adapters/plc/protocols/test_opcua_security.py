import datetime
from types import SimpleNamespace

import pytest

from adapters.plc import protocols
from adapters.plc.tags import PlcError, SetupError, Tag
from tests.fixtures.plc_wire import Relay, connected, endpoint, serving

pytest.importorskip("asyncua")

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives import serialization as forms
from cryptography.hazmat.primitives.asymmetric import rsa

TAGS = [Tag("load", "text", 20)]


def certify(folder, name, encoding):
    key = rsa.generate_private_key(65537, 2048)
    subject, now = x509.Name.from_rfc4514_string(f"CN={name}"), datetime.datetime.now(datetime.UTC)
    day, uri = datetime.timedelta(days=1), x509.UniformResourceIdentifier(f"urn:test:{name}")
    draft = x509.CertificateBuilder(subject, subject, key.public_key(), 1, now - day, now + day)
    signed = draft.add_extension(x509.SubjectAlternativeName([uri]), False).sign(
        key, hashes.SHA256()
    )
    (folder / f"{name}.crt").write_bytes(signed.public_bytes(encoding))
    secret = key.private_bytes(encoding, forms.PrivateFormat.PKCS8, forms.NoEncryption())
    (folder / f"{name}.key").write_bytes(secret)


@pytest.fixture(scope="module")
def secure(tmp_path_factory):
    folder = tmp_path_factory.mktemp("certificates")
    certify(folder, "gateway", forms.Encoding.PEM)
    certify(folder, "stranger", forms.Encoding.PEM)
    certify(folder, "plc", forms.Encoding.DER)
    plc = endpoint(
        "opcua",
        security_policy="Basic256Sha256",
        certificate="gateway.crt",
        key="gateway.key",
        server_certificate="plc.crt",
        server_key="plc.key",
        user="wcs",
        password_env="TEST_PLC_PASSWORD",
    ).beside(folder)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TEST_PLC_PASSWORD", "sésame")
        patch.setenv("TEST_PLC_WRONG", "other")
        yield SimpleNamespace(endpoint=plc, server=protocols.server(plc, TAGS), folder=folder)


def changed(secure, changes):
    files = {k: secure.folder / v for k, v in changes.items() if k.endswith(("key", "certificate"))}
    return secure.endpoint.model_copy(update=changes | files)


async def test_values_cross_encrypted_and_the_channel_is_renewed(secure):
    async with (
        serving(secure.server),
        Relay(secure.endpoint) as relay,
        connected(relay.endpoint) as driver,
    ):
        for load in "TOTE-0001", "TOTE-0002":
            driver._renew_at_s = 0
            await driver.write(TAGS, [load])
            assert await driver.read(TAGS) == await secure.server.read(TAGS) == [load]
    assert sum(request.startswith(b"OPN") for request in relay.requests) == 3
    wire = b"".join(relay.requests + relay.replies)
    assert b"TOTE-" not in wire
    assert "sésame".encode() not in wire


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"password_env": "TEST_PLC_WRONG"}, "log in as wcs.*BadUserAccessDenied"),
        ({"user": "admin"}, "log in as admin.*BadUserAccessDenied"),
        ({"user": None, "password_env": None}, "log in as anonymous"),
        ({"certificate": "stranger.crt", "key": "stranger.key"}, "BadUserAccessDenied"),
        ({"server_certificate": "stranger.crt", "timeout": 0.4}, "open a channel"),
        ({"security_policy": "None"}, "open a"),
        ({"security_mode": "Sign", "timeout": 0.4}, "open a channel"),
    ],
)
async def test_only_the_named_certificates_user_and_security_are_let_in(secure, changes, cause):
    async with serving(secure.server):
        with pytest.raises(PlcError, match=cause):
            await protocols.driver(changed(secure, changes)).connect()


@pytest.mark.parametrize(
    ("changes", "cure"),
    [
        ({"password_env": "TEST_PLC_UNSET"}, "set TEST_PLC_UNSET to the password of wcs"),
        ({"key": "stranger.key"}, "does not belong to its certificate"),
        ({"key": "gateway.crt"}, "is not a key"),
        ({"certificate": "gateway.key"}, "is not an RSA certificate"),
        ({"server_certificate": "none.crt"}, "none.crt: no such file"),
    ],
)
def test_a_missing_or_wrong_secret_is_told_before_connecting(secure, changes, cure):
    with pytest.raises(SetupError, match=cure):
        protocols.driver(changed(secure, changes))
