"""The operator's and the viewer's token, from the environment or from files."""

import os
import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, Self

Role = Literal["operator", "viewer"]

VARIABLES: dict[Role, str] = {"operator": "WCS_TOKEN", "viewer": "WCS_VIEWER_TOKEN"}


class BadSetting(Exception):
    """The message names the variable and the cure, and never quotes a secret."""


@dataclass(frozen=True, slots=True)
class Tokens:
    by_role: Mapping[Role, str] = field(default_factory=dict, repr=False)

    def __bool__(self) -> bool:
        return bool(self.by_role)

    @classmethod
    def from_environment(cls) -> Self:
        found = {role: token for role in VARIABLES if (token := read_token(role))}
        if len(set(found.values())) < len(found):
            raise BadSetting("WCS_VIEWER_TOKEN is the same as WCS_TOKEN: give each its own.")
        return cls(found)

    def role_of(self, given: bytes) -> Role | None:
        for role, token in self.by_role.items():
            if secrets.compare_digest(given.strip(), token.encode()):
                return role
        return None


def read_token(role: Role) -> str:
    """Empty if there is none."""
    name = VARIABLES[role]
    token = os.environ.get(name, "").strip()
    if path := os.environ.get(f"{name}_FILE"):
        if token:
            raise BadSetting(f"Set {name} or {name}_FILE, not both.")
        name = f"The file that {name}_FILE names"  # not quoted: it may be the token, misplaced
        try:
            token = Path(path).read_text("utf-8-sig", "surrogateescape").strip()
        except OSError as error:
            raise BadSetting(f"{name} cannot be read: {error.strerror}.") from None
        if not token:
            raise BadSetting(f"{name} is empty: write the token in it.")
    if not token.isprintable():
        raise BadSetting(f"{name} holds a control character: set it afresh, as one line of text.")
    return token
