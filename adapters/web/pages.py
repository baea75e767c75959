"""Long lists, a bounded page at a time."""

import asyncio
import heapq
from collections.abc import Iterable
from typing import Annotated, Generic, TypeVar

from fastapi import Query
from pydantic import BaseModel, Field

T = TypeVar("T")

DEFAULT_LIMIT = 100
IDS_A_TURN = 20_000  # looked through before the devices get their turn
Limit = Annotated[int, Query(ge=1, le=1000)]
After = Annotated[str, Query(description="The `next` of the page before")]


class Page(BaseModel, Generic[T]):
    items: list[T]
    next: str | None = Field(description="The `after` of the next page, if there is one")


def page_of(ids: Iterable[str], after: str, limit: int) -> tuple[list[str], str | None]:
    """The ids of a page, and its `next`. In order of id, so that changes do not shift pages."""
    found = heapq.nsmallest(limit + 1, (name for name in ids if name > after))
    return found[:limit], found[limit - 1] if len(found) > limit else None


async def page_of_many(ids: Iterable[str], after: str, limit: int) -> tuple[list[str], str | None]:
    """Likewise, a part at a time. What an id names may have gone by the end."""
    names, least = list(ids), list[str]()
    for start in range(0, len(names), IDS_A_TURN):
        least = page_of(least + names[start : start + IDS_A_TURN], after, limit + 1)[0]
        await asyncio.sleep(0)
    return page_of(least, after, limit)
