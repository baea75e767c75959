"""What every table of a site file has in common."""

from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field, model_validator

from wcs.site.places import DeviceSpec, Place

Name = Annotated[str, Field(pattern=r"^[A-Za-z0-9_-]+$", max_length=64)]
Positive = Annotated[float, Field(gt=0, le=1e7)]
NonNegative = Annotated[float, Field(ge=0, le=1e7)]
Count = Annotated[int, Field(ge=1, le=1_000_000)]
# A device reports every load in its line, so the length of one is bounded.
LineLength = Annotated[int, Field(ge=1, le=64)]


class Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, given: Any) -> Any:
        for key, value in given.items() if isinstance(given, dict) else ():
            if key not in cls.model_fields:
                (nearest,) = get_close_matches(str(key).lower(), cls.model_fields, 1, cutoff=0)
                raise ValueError(f"unknown key {key!r}; the nearest known one is {nearest!r}")
            if isinstance(value, bool) and cls.model_fields[key].annotation is not bool:
                raise ValueError(f"{key} cannot be true or false")
        return given


class EquipmentTable(Table):
    """A piece of equipment, which names its own locations and devices."""

    id: Name

    def places(self) -> Iterator[Place]:
        """Its locations, other than slots."""
        raise NotImplementedError

    def devices(self) -> Iterator[DeviceSpec]:
        raise NotImplementedError

    def parts(self) -> Sequence["EquipmentTable"]:
        """Racks and stations of its own, which count as equipment too."""
        return ()

    def buffers(self) -> dict[str, int]:
        """Others' infeeds and outfeeds that it serves, and the places that it gives them."""
        return {}

    def check_among(self, tables: Sequence["EquipmentTable"]) -> None:
        """Raises ValueError if the site lacks something that it names or needs."""


Kind = TypeVar("Kind", bound=EquipmentTable)


def tables_of(tables: Sequence[EquipmentTable], kind: type[Kind]) -> tuple[Kind, ...]:
    return tuple([table for table in tables if isinstance(table, kind)])
