"""Every format against every form in which people save it, and what settles an ambiguous one."""

import csv
import json
from datetime import datetime
from io import StringIO

import pytest

from adapters.cli.endings import Mistake
from adapters.cli.gateway.maps import load_plcs
from adapters.cli.reading_values import reading_of
from adapters.files.catalogue import read_catalogue
from adapters.files.errors import FileError
from adapters.files.flows import read_flows
from adapters.files.orders import is_order_file, read_orders
from adapters.files.sites import load_site, site_path
from adapters.files.stock import read_stock
from adapters.files.tasks import read_tasks
from adapters.files.toml_file import read_toml
from tests.adapters.files.parsers import CONFIG, DEMO, workbook
from wcs.planning.slotting.area import Area

SKU = "Größe"
EARLY, LATE = datetime(2027, 3, 2), datetime(2027, 3, 13)
READERS = {
    "orders": lambda path, reading: read_orders(path, reading).orders,
    "stock": lambda path, reading: read_stock(path, DEMO, reading),
    "catalogue": lambda path, reading: read_catalogue(path, DEMO, reading).catalogue,
    "flows": read_flows,
    "tasks": read_tasks,
    "site": lambda path, reading: load_site(str(path), None, reading),
    "plan": lambda path, reading: read_toml(path, Area, reading=reading.of("plan")),
    "map": lambda path, reading: [x.endpoint for x in load_plcs(path, None, reading)[1]],
}
TABLES = {
    "orders": [["order", "sku", "quantity", "date"], ["01", SKU, 6, EARLY], ["2", "007", 12, LATE]],
    "stock": [
        ["load", "location", "sku", "quantity", "height", "expires"],
        ["01", "A1.1.1.L1", SKU, 6, 0.25, EARLY],
        ["2", "A1.1.2.L1", "007", 12, 0.3, LATE],
    ],
    "catalogue": [["sku", "units per tote", "safety stock"], [SKU, 6, 80], ["007", 12, 0]],
    "flows": [["sku", "flow"], [SKU, 6], ["007", 12.5]],
    "tasks": [
        ["id", "type", "at", "load", "sku", "quantity", "height", "expires", "due"],
        ["01", "store", 0, "L", SKU, 6, 0.25, EARLY, None],
        ["2", "store", 1.5, "M", "007", 12, 0.3, LATE, None],
        ["3", "retrieve", 9, "L", None, None, None, None, LATE],
        ["4", "retrieve", 9, "M", None, None, None, None, 60],
    ],
}
LINES = [{"sku": SKU, "quantity": 6}, {"sku": "007", "quantity": 1}]
TEXTS = {
    "orders": json.dumps({"id": "01", "lines": LINES}, ensure_ascii=False) + "\n",
    "tasks": f'# Tâches\n{{"id":"01","type":"retrieve","sku":"{SKU}"}}\n',
    "site": f'# Entrepôt\n{site_path("demo").read_text()}\n[catalogue.skus."{SKU}"]\n',
    "plan": "# Entrepôt\n" + (CONFIG / "plans/slotting.toml").read_text(),
    "map": "# Entrepôt\n" + (CONFIG / "plc/modbus.toml").read_text(),
}


def text(rows, separator=",", number=str, day="%Y-%m-%d", header=str):
    spell = {int: number, float: number, datetime: lambda when: when.strftime(day)}
    writer = csv.writer(saved := StringIO(), delimiter=separator, lineterminator="\n")
    writer.writerow(map(header, rows[0]))
    writer.writerows([spell.get(type(x), lambda x: x)(x) for x in row] for row in rows[1:])
    return saved.getvalue()


def comma(number):
    return str(float(number)).replace(".", ",")


TEXT_FORMS = {
    **{
        name: lambda text, name=name: text.encode(name, "replace")
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "empty lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "no last line end": lambda text: text.rstrip().encode(),
}
TABLE_FORMS = {
    **{name: lambda rows, form=form: form(text(rows)) for name, form in TEXT_FORMS.items()},
    "semicolons": lambda rows: text(rows, ";"),
    "tabs": lambda rows: text(rows, "\t"),
    "decimal commas": lambda rows: text(rows, ";", comma),
    "quoted decimal commas": lambda rows: text(rows, ",", comma),
    "6.0": lambda rows: text(rows, number=float),
    "headers": lambda rows: text(rows, header=lambda name: f" {name.upper()}  "),
    "title": lambda rows: "North, week 9\n\n" + text(rows),
    "empty rows": lambda rows: text(rows).replace("\n", "\n,\n"),
    "totals": lambda rows: text(rows) + "Total,\n",
    **{
        day: lambda rows, day=day: text(rows, day=day)
        for day in ("%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%d-%b-%y", "%B %d, %Y", "%Y%m%d")
    },
    "xlsx": lambda rows: workbook(Notes=[["By Ann"]], Data=[["North"], [], *rows]),
}


@pytest.fixture
def read(tmp_path):
    def read(kind, content, **flags):
        data = content.encode() if isinstance(content, str) else content
        (path := tmp_path / "file").write_bytes(data)
        return READERS[kind](path, reading_of({k: v.split(" ") for k, v in flags.items()}))

    return read


@pytest.mark.parametrize("form", TABLE_FORMS)
@pytest.mark.parametrize("kind", TABLES)
def test_a_table_reads_the_same_in_any_form(read, kind, form):
    found = read(kind, TABLE_FORMS[form](TABLES[kind]))
    assert found == read(kind, text(TABLES[kind]))
    assert SKU in repr(found) and "'007'" in repr(found)


@pytest.mark.parametrize("form", TEXT_FORMS)
@pytest.mark.parametrize("kind", TEXTS)
def test_json_lines_and_toml_read_the_same_in_any_form(read, kind, form):
    assert read(kind, TEXT_FORMS[form](TEXTS[kind])) == read(kind, TEXTS[kind])


@pytest.mark.parametrize("kind", TABLES)
def test_the_flag_that_a_refusal_names_settles_it(read, kind):
    rows = TABLES[kind]
    twice = [[*rows[0], "SKU "], *([*row, "other"] for row in rows[1:])]
    cases = [
        (text(twice), f"--column {kind}:sku=NAME", {"column": f"{kind}:sku=sku"}),
        (workbook(A=rows[:2], B=rows), f"--sheet {kind}:NAME", {"sheet": f"X {kind}:B"}),
    ]
    for content, cure, flags in cases:
        with pytest.raises(FileError, match=cure):
            read(kind, content)
        assert read(kind, content, **flags) == read(kind, text(rows))


@pytest.mark.parametrize("kind", ["orders", "stock", "tasks"])
def test_dates_that_read_both_ways_need_their_order(read, kind):
    rows = [[LATE.replace(day=5) if x == LATE else x for x in row] for row in TABLES[kind]]
    with pytest.raises(FileError, match="--date-order"):
        read(kind, either := text(rows, day="%m/%d/%Y"))
    assert read(kind, either, date_order=f"day-first {kind}:month-first") == read(kind, text(rows))


@pytest.mark.parametrize("kind", [*TABLES, "site"])
def test_a_code_page_that_cannot_be_told_needs_its_name(read, kind):
    content = (text(TABLES[kind]) if kind in TABLES else TEXTS[kind]).replace(SKU, "电池")
    content = content.replace("ô", "o")
    with pytest.raises(FileError, match=f"cannot be told.*电池.*--encoding {kind}:NAME"):
        read(kind, content.encode("gbk", "replace"))
    assert read(kind, content.encode("gbk", "replace"), encoding="gbk") == read(kind, content)
    assert "电池" in repr(read(kind, content, encoding="gbk"))  # UTF-8 is left alone


def test_the_code_page_of_what_is_not_read_does_not_matter(read, caplog):
    assert read("flows", "sku,flow,note\nA,1,电池".encode("gbk")) == {"A": 1}
    assert read("site", "# 电池\n".encode("gbk") + site_path("demo").read_bytes()) == DEMO
    assert not caplog.text


@pytest.mark.parametrize(
    ("page", "words"),
    [
        ("cp1251", "Кружка Чай ЛОЖКА Болт-М8 Молоко"),  # noqa: RUF001
        ("cp936", "杯子 螺丝 商品A"),
        ("cp932", "カップ りんご"),
        ("cp1252", "café Größe Ärmel m³ £5 ação"),
        ("cp1250", "Łódź Mydło"),
    ],
)
def test_one_word_is_enough_for_a_guess_that_is_told(read, caplog, page, words):
    for word in words.split():
        assert read("flows", f"sku,flow\n{word},1".encode(page)) == {word: 1}
        assert f"{page}, which gives {word!r}" in caplog.text


@pytest.mark.parametrize(
    ("page", "word"), [("cp936", "苹果"), ("cp1252", "Ø-12"), ("cp1251", "Ж-1")]
)
def test_a_word_that_reads_well_in_two_code_pages_is_refused(read, page, word):
    with pytest.raises(FileError, match=f"'{word}' in {page}"):
        read("flows", f"sku,flow\n{word},1".encode(page))


def test_a_due_that_could_be_a_spreadsheets_day_is_told(read, caplog):
    assert read("tasks", "id,type,load,due\na,retrieve,L,46459")[0].due_s == 46459
    assert "46459 is read as seconds" in caplog.text


def test_a_load_called_total_is_kept(read):
    assert read("stock", "load,location\nTOTAL,A1.1.1.L1")[0].load == "TOTAL"


def test_a_table_of_tasks_has_every_field_and_is_told_from_orders(read, tmp_path):
    rows = "id,type,target,sku,quantity,full,line\na,restock,r,,5,yes,\nb,receive,,X,9,,D1"
    restock, receive = (task.request for task in read("tasks", rows))
    assert (restock.full, receive.line) == (True, "D1")
    assert not is_order_file(tmp_path / "file", reading_of({"encoding": ["cp1251"]}))


@pytest.mark.parametrize(
    ("flags", "told"),
    [
        ({"sheet": ["stok:A"]}, "no 'stok'. Choose from orders, stock"),
        ({"sheet": ["A", "B"]}, "goes against an earlier one"),
        ({"column": ["flows:load=A"]}, "no 'load'. Choose from sku, flow"),
        ({"column": ["sku"]}, "names no header"),
        ({"encoding": ["site:hex"]}, "no text encoding"),
    ],
)
def test_a_wrong_flag_is_refused(flags, told):
    with pytest.raises(Mistake, match=told):
        reading_of(flags)


def test_one_workbook_can_hold_all_the_files_of_a_demo(wcs, tmp_path):
    sheets = {kind: TABLES[kind] for kind in ("orders", "stock", "catalogue")}
    copies = {f"old {kind}": rows[:2] for kind, rows in sheets.items()}
    (tmp_path / "all.xlsx").write_bytes(workbook(**sheets, **copies))
    flags = [x for kind in sheets for x in (f"--{kind}", "all.xlsx", "--sheet", f"{kind}:{kind}")]
    ended = wcs("demo", *flags, "--duration", "0.1", "--port", "0", "--json")
    assert ended.wait() == 0
    assert json.loads(ended.stdout)["lines_read"] == 2
