import json
from pathlib import Path

import pytest

from adapters.files.errors import FileError
from adapters.files.orders import is_order_file, parse_orders, read_orders
from adapters.files.reading import Reading


def read(text, **options):
    return parse_orders(text.encode(), "day.csv", Reading(**options))


def contents(found):
    return [
        (each.at_s, each.request.id, [(line.sku, line.quantity) for line in each.request.lines])
        for each in found.orders
    ]


@pytest.mark.parametrize(
    ("name", "totals"),
    [
        ("online-retail/2010-12-01.csv", (3108, 27, 27_007, 136)),
        ("online-retail/2010-12-02.csv", (2109, 45, 31_348, 143)),
        ("online-retail/2010-12-03.csv", (2202, 42, 16_471, 73)),
        ("picking-route/df_lines.csv", (5000, 0, 5425, 3584)),
    ],
)
def test_real_exports_need_no_flags(real_data, name, totals):
    found = read_orders(real_data / name)
    assert (found.lines_read, found.lines_skipped, found.units_ordered, len(found.orders)) == totals


def test_scattered_rows_make_one_order_at_their_earliest_time():
    found = read("order,sku,qty,time\nb,X,1,09:05\na,Y,2,09:02\nb,x,3,09:00\n")
    assert contents(found) == [(0, "b", [("X", 1), ("x", 3)]), (120, "a", [("Y", 2)])]


def test_skipped_rows_are_counted_by_reason_and_do_not_start_the_clock():
    found = read("order,sku,qty,time\nc,X,-1,08:00\nd,X,0,08:30\na,Y,2,09:00\nTotal,,n/a,\n")
    assert contents(found) == [(0, "a", [("Y", 2)])]
    assert (found.lines_read, found.lines_skipped) == (4, 3)
    assert found.skipped == {"a quantity of zero or less": 2, "no SKU": 1}


def test_the_summary_names_the_columns_that_were_used():
    found = read("Product,Invoice No.,Item #,PCS\nRed mug,1,X,2\n")
    assert found.summary() == (
        "1 order from 1 line; order from 'Invoice No.', sku from 'Item #', quantity from 'PCS';"
        " times: none, so every order is at the start."
    )


def test_two_columns_that_could_be_the_sku_need_the_flag():
    text = "order,SKU,StockCode,qty\n1,X,Y,2\n"
    with pytest.raises(
        FileError, match=r"line 1: 'SKU' and 'StockCode' .* --column orders:sku=NAME"
    ):
        read(text)
    assert contents(read(text, columns={"sku": "stock code"})) == [(0, "1", [("Y", 2)])]


def test_a_column_named_for_one_role_is_no_rival_for_another():
    found = read("item,product,qty\n7,X,2\n", columns={"order": "item"})
    assert contents(found) == [(0, "7", [("X", 2)])]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("order,thing,qty\n1,X,2", {}, r"line 1: .*sku among .*'thing'.* --column orders:sku=NAME"),
        (
            "order,sku,qty\n1,X,2",
            {"columns": {"time": "when"}},
            "no column 'when'. Give --column orders:time=NAME",
        ),
        ("order,sku,sku,qty\n1,X,Y,2", {}, "Rename all but one"),
        ("order,sku,qty\n1,X,2\n,Y,2", {}, "line 3, column 'order': empty"),
        ("order,sku,qty\n1,X,", {}, "line 2, column 'qty': empty"),
        ("order,sku,qty,time\n1,X,1,9:00\n2,X,1,", {}, "line 3, column 'time': empty"),
        ("order,sku,qty\n1,X,-2", {}, "none of its 1 lines orders anything"),
        ("order,sku,qty\n" + "1,X,1\n" * 10_001, {}, "10,001 lines; the limit is 10,000"),
        ("", {}, "needs the columns order, sku, quantity"),
    ],
    ids=range(9),
)
def test_a_refusal_names_the_file_the_place_and_the_cure(text, options, message):
    with pytest.raises(FileError, match=f"^day.csv.*{message}"):
        read(text, **options)


MESSAGES = [
    {"at": 130, "id": "b", "lines": [{"sku": "X", "quantity": 1}], "due": 400},
    {"at": 100, "id": "a", "lines": [{"sku": "Y", "quantity": 2}, {"sku": "Z", "quantity": -1}]},
    {"id": "return", "lines": [{"sku": "Y", "quantity": 0}]},
    {"at": 140, "id": "c", "type": "cancel", "target": "b"},
]


@pytest.mark.parametrize("text", ["\n".join(map(json.dumps, MESSAGES)), json.dumps(MESSAGES)])
def test_messages_start_at_zero_and_their_due_times_move_with_them(text):
    found = read(text)
    times = [(each.request.id, each.at_s, each.due_s) for each in found.orders]
    assert times == [("a", 0, None), ("b", 30, 300), ("c", 40, None)]
    assert found.summary().startswith("2 orders from 4 lines; 1 cancel;")
    assert (found.lines_read, found.lines_skipped, found.units_ordered) == (4, 2, 3)


@pytest.mark.parametrize(
    ("text", "is_orders"),
    [
        ('{"id":"c","type":"cancel","target":"a"}\n{"id":"a","lines":[]}', True),
        ('{"id":"c","type":"cancel","target":"a"}\n{"id":"a","type":"store"}', False),
        ("id,type,order,sku,qty\n1,web,1,X,2", True),
        ("what,ever\n1,2", True),
        ("id,type,load\nt1,Store,T1", False),
    ],
)
def test_content_tells_orders_from_tasks(tmp_path: Path, text, is_orders):
    (path := tmp_path / "work").write_text(text)
    assert is_order_file(path) is is_orders
