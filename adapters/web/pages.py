"""Long lists, a bounded page at a time."""

import heapq
from collections.abc import Iterable
from typing import Annotated, Generic, TypeVar

from fastapi import Query
from pydantic import BaseModel, Field

T = TypeVar("T")

DEFAULT_LIMIT = 100
Limit = Annotated[int, Query(ge=1, le=1000)]
After = Annotated[str, Query(description="The `next` of the page before")]


class Page(BaseModel, Generic[T]):
    items: list[T]
    next: str | None = Field(description="The `after` of the next page, if there is one")


def page_of(ids: Iterable[str], after: str, limit: int) -> tuple[list[str], str | None]:
    """The ids of a page, and its `next`. In order of id, so that changes do not shift pages."""
    found = heapq.nsmallest(limit + 1, (name for name in ids if name > after))
    return found[:limit], found[limit - 1] if len(found) > limit else None
