"""The cookie of a browser that has signed in: a role and an end, signed with that role's token.

Nothing is kept on the server, so it outlives a restart, and dies when the token is changed.
"""

import hmac
from dataclasses import dataclass

from adapters.web.tokens import Role, Tokens

LIFE_S = 7 * 24 * 3600


@dataclass(frozen=True, slots=True)
class Cookies:
    site: str
    tokens: Tokens

    @property
    def name(self) -> str:
        """Browsers share a host's cookies among its ports, where other sites' controllers are."""
        return f"wcs-{self.site}"

    def issue(self, role: Role, now_s: float) -> str:
        return self._signed(role, int(now_s) + LIFE_S)

    def role_of(self, cookie: str, now_s: float) -> Role | None:
        end = cookie.partition(".")[0]
        if not (end.isdecimal() and len(end) < 20 and now_s < int(end)):
            return None
        for role in self.tokens.by_role:
            if hmac.compare_digest(cookie.encode(), self._signed(role, int(end)).encode()):
                return role
        return None

    def _signed(self, role: Role, end_s: int) -> str:
        claim, key = f"{end_s}.{role}", self.tokens.by_role[role].encode()
        return f"{claim}.{hmac.digest(key, f'{self.name}.{claim}'.encode(), 'sha256').hex()}"
