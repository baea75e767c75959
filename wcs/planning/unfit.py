"""How a model says that a question has no answer."""


class Unfit(Exception):
    """Nothing meets what was asked. The message names the limit and the cure."""
