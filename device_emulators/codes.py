"""The plant's own fault codes, beside those of `wcs.protocol.devices`."""

UNSUPPORTED = "unsupported"  # not a step of this device, or a field is missing
DEVICE_FULL = "device_full"  # a pick with no free place on board
NOT_ON_BOARD = "not_on_board"  # a drop of a load that is not the first on board
TOO_TALL = "too_tall"  # the load does not fit the tier
LOAD_IN_USE = "load_in_use"  # another device is handling the load
ON_LIFT = "on_lift"  # the shuttle lift holds this shuttle
TOTE_NOT_EMPTY = "tote_not_empty"  # a decant into a tote that holds something
WINDOW_IN_USE = "window_in_use"  # by another order, or by a dispenser that is still firing
WRONG_SKU = "wrong_sku"  # a dispenser is asked for what it does not hold
JAM = "jam"
