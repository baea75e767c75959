import socket


def test_an_unreachable_broker_is_a_mistake_in_every_command(wcs, nowhere):
    commands = [
        wcs("serve", "north.toml", "--broker", nowhere, "--port", 0),
        wcs("emulate", "north.toml", "--broker", nowhere),
        wcs("send", "north.toml", "tasks.jsonl", "--broker", nowhere),
    ]
    for command in commands:
        assert f"Cannot use the broker at {nowhere}" in command.mistake()


def test_a_bad_url_is_found_before_a_store_is_made(wcs, tmp_path):
    assert "mqtt://HOST:PORT" in wcs("serve", "north.toml", "--broker", "plant").mistake()
    assert not (tmp_path / "north.db").exists()


def test_a_port_that_the_user_names_must_be_free(wcs):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        web = wcs("demo", "--port", port)
        broker = wcs("serve", "north.toml", "--port", 0, "--broker-port", port)
        assert f"port {port}" in web.mistake()
        assert "--broker-port" in broker.mistake()


def test_files_that_cannot_be_used_are_named(wcs, nowhere):
    emulate = ("emulate", "north.toml", "--broker", nowhere, "--state")
    store = wcs("serve", "north.toml", "--store", "stock.csv/x.db", "--broker", nowhere)
    unwritable, foreign = wcs(*emulate, "no/plant.json"), wcs(*emulate, "stock.csv")
    assert "stock.csv/x.db" in store.mistake()
    assert "no/plant.json" in unwritable.mistake()
    assert "stock.csv: this is not a saved plant" in foreign.mistake()
