import pytest

from adapters.mqtt.address import Address, BrokerError


@pytest.mark.parametrize(
    ("url", "host"),
    [("mqtt://plant:2000", "plant"), ("MQTT://plant:2000/", "plant"), ("mqtt://[::1]:2000", "::1")],
)
def test_a_url_names_a_host_and_a_port(url, host):
    address = Address.parse(url)
    assert address == Address(host, 2000) == Address.parse(str(address))


@pytest.mark.parametrize(
    "url",
    [
        "",
        "plant:2000",
        "mqtt://plant",
        "mqtt://:2000",
        "mqtt://plant:0",
        "mqtt://plant:70000",
        "mqtt://plant:x",
        "mqtt://plant..north:2000",
        "mqtt://[::1:2000",
        "mqtt://plant:2000/north",
        "http://plant:2000",
    ],
)
def test_any_other_url_is_refused_with_the_form_to_use(url):
    with pytest.raises(BrokerError, match="Write mqtt://HOST:PORT"):
        Address.parse(url)


def test_a_password_is_never_quoted():
    with pytest.raises(BrokerError) as refusal:
        Address.parse("mqtt://ann:swordfish@plant:2000")
    assert "swordfish" not in str(refusal.value)
