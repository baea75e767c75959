from adapters.cli.words import listed, printable


def test_only_the_last_of_a_list_is_joined_by_and():
    assert [listed("abc"[:n]) for n in range(4)] == ["", "a", "a and b", "a, b and c"]


def test_what_would_steer_a_terminal_or_spoil_xml_becomes_a_space():
    assert printable("a\x1b[2J\n\u202eb\ud800\uffff") == "a [2J  b  "


def test_an_id_in_any_script_stays_as_it_is():
    assert printable("Größe\xa0箱\u200c1") == "Größe\xa0箱\u200c1"
