from adapters.cli.words import printable


def test_what_would_steer_a_terminal_or_spoil_xml_becomes_a_space():
    assert printable("a\x1b[2J\n\u202eb\ud800\uffff") == "a [2J  b  "


def test_an_id_in_any_script_stays_as_it_is():
    assert printable("Größe\xa0箱\u200c1") == "Größe\xa0箱\u200c1"
