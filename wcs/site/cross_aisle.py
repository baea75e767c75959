"""Placeholder."""

from wcs.site.table import EquipmentTable


class CrossAisleBlock(EquipmentTable):
    pass
