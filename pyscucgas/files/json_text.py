"""The one reader of JSON."""

import json
from typing import Any

MAX_DEPTH = 100  # far beyond any format that we read, and well within what Python can print or compare


class TooDeepError(ValueError):
    def __init__(self) -> None:
        super().__init__(f"it is nested too deeply, in more than {MAX_DEPTH} levels")


def parse_json(text: str | bytes, **options: Any) -> Any:
    """As `json.loads`, but whatever is wrong with the text is a ValueError."""
    try:
        content = json.loads(text, **options)
    except RecursionError:
        raise TooDeepError from None
    level = [content]
    for _ in range(MAX_DEPTH + 1):
        groups = (item.values() if isinstance(item, dict) else item for item in level if isinstance(item, dict | list))
        if not (level := [member for group in groups for member in group]):
            return content
    raise TooDeepError
