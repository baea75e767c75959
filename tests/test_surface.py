"""What a release has offered stays, and what is added is added on purpose."""

from tests.surface import PIN, surface


async def test_the_public_surface_is_the_pinned_one():
    pinned, present = set(PIN.read_text(encoding="utf-8").splitlines()), set(await surface())
    assert not sorted(pinned - present), "programs may rely on these"
    assert not sorted(present - pinned), "if these are for good, run `python -m tests.surface`"
