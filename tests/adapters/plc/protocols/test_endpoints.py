from pathlib import Path

import pytest

from tests.fixtures.plc_wire import endpoint

SECURE = {"security_policy": "Basic256Sha256", "certificate": "a.pem", "key": "a.key"}


@pytest.mark.parametrize(
    ("protocol", "keys", "cure"),
    [
        ("modbus", {"wordorder": "big"}, "nearest known one is 'word_order'"),
        ("s7", {"slot": 32}, "less than or equal to 31"),
        ("opcua", {"password": "x"}, "nearest known one is 'password_env'"),
        ("opcua", {"url": "opc.tcp://me:x@127.0.0.1"}, "cannot hold a login"),
        ("opcua", {"url": "http://127.0.0.1"}, "looks like opc.tcp"),
        ("opcua", {"user": "me"}, "goes with password_env"),
        ("opcua", {"certificate": "a.pem"}, "needs a security_policy"),
        ("opcua", SECURE, "needs certificate, key and server_certificate"),
    ],
)
def test_a_mistake_in_an_endpoint_comes_with_its_cure(protocol, keys, cure):
    with pytest.raises(ValueError, match=cure):
        endpoint(protocol, **keys)


def test_files_lie_beside_the_map_unless_their_path_is_absolute(tmp_path):
    plc = endpoint("opcua", **SECURE, server_certificate=tmp_path / "b.der").beside(Path("site"))
    assert (plc.key, plc.server_certificate) == (Path("site/a.key"), tmp_path / "b.der")
