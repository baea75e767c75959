import pytest

from adapters.files.errors import FileError
from adapters.files.flows import read_flows


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "flows.csv").write_bytes(text.encode(encoding))
    return read_flows(tmp_path / "flows.csv")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("sku,flow\n007,1650\npen,1.125\nink,0\n", "utf-8"),
        ('Item,Flow (m³)\r\n007,"1,650"\r\npen,1.125\r\nink,0\r\nTotal,1651.125\r\n', "utf-8-sig"),
        ("Flows\n\nflow;SKU\n1.650,00;007\n1,125;pen\n0;ink\n", "utf-16"),
    ],
)
def test_flows_read_the_same_however_they_were_saved(tmp_path, text, encoding):
    assert read(tmp_path, text, encoding) == {"007": 1650, "pen": 1.125, "ink": 0}


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("sku,flow\npen,-2", "line 2.*is no flow"),
        ("sku,flow\npen,nan", "line 2.*is no flow"),
        ("sku,flow\npen,1\nink,", "line 3.*is no flow"),
        ("sku,flow\npen,1\npen,2", "line 3.*also on line 2"),
        ("sku,flow\n,1", "line 2.*empty"),
        ("sku,flow\npen,0", "no SKU has a flow"),
        ("sku\tflow\npen\t1,650", "could be 1650 or a decimal"),
    ],
)
def test_a_wrong_flow_is_refused_at_its_line(tmp_path, text, told):
    with pytest.raises(FileError, match=told):
        read(tmp_path, text)
