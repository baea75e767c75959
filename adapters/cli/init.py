"""Placeholder."""


def init() -> None:
    raise NotImplementedError
