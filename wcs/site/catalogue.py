"""How each SKU is packed, and how much of it the totes should hold."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from wcs.site.table import Table

MAX_SKUS = 1_000_000

Units = Annotated[int, Field(ge=1, le=1_000_000_000)]


class Packing(Table):
    units_per_tote: Units = 24
    units_per_pallet: Units = 384
    safety_stock: Annotated[int, Field(ge=0, le=1_000_000_000)] = 0  # units, in totes

    @model_validator(mode="after")
    def _a_pallet_fills_a_tote(self) -> Self:
        if self.units_per_pallet < self.units_per_tote:
            raise ValueError(
                f"a pallet of {self.units_per_pallet} units cannot be smaller than a tote of"
                f" {self.units_per_tote}"
            )
        return self

    def totes_for(self, units: int) -> int:
        return -(-units // self.units_per_tote)


class Catalogue(Packing):
    """Its own figures stand for every SKU that it does not list."""

    # A table, by its path from the site file, whose reader puts it into `skus`.
    file: Annotated[str, Field(min_length=1, max_length=1000)] | None = None
    skus: dict[str, Packing] = Field(default_factory=dict, max_length=MAX_SKUS)

    def of(self, sku: str) -> Packing:
        return self.skus.get(sku, self)
