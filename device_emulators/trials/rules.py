"""How a checker says that a rule is broken."""


class Violation(AssertionError):
    """Its message begins with the name of the rule."""


def require(holds: object, rule: str, detail: object) -> None:
    if not holds:
        raise Violation(f"{rule}: {detail}")
