"""Placeholder."""

from wcs.site.table import EquipmentTable


class DispenserLine(EquipmentTable):
    pass
