import pytest
from pydantic import ValidationError

from wcs.site.dispensers import DispenserLine

GUM = {"sku": "gum", "mode": "high_volume", "channels": 2}


def line(**keys):
    return DispenserLine.model_validate({"id": "L1", "skus": [GUM]} | keys)


def test_keys_left_out_of_a_mode_keep_their_defaults():
    (gum,) = line(high_volume={"channel_capacity": 40}).dispensers()
    assert (gum.capacity, gum.pieces_per_cycle, gum.feeder_capacity) == (80, 10, 1100)


@pytest.mark.parametrize(
    ("keys", "says"),
    [
        ({"skus": [GUM, GUM]}, "listed 2 times"),
        ({"skus": []}, "at least 1"),
        ({"belt": {"window": 0.0001}}, "lengthen belt.window"),
        ({"belt": {"window": 1e-320}}, "lengthen belt.window"),
        ({"low_volume": {"capacity": 5}}, "nearest known one is"),
    ],
)
def test_line_that_cannot_be_built_is_refused(keys, says):
    with pytest.raises(ValidationError, match=says):
        line(**keys)
