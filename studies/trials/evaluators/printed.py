"""Find the outcomes in what a command printed."""

import contextlib
import json
import re
from collections.abc import Sequence

_OBJECT_START = re.compile(r'\{\s*"')


def printed_outcomes(stdout: str, names: Sequence[str]) -> dict[str, object] | None:
    """The last JSON object, or a number on the last line if one unnamed outcome is wanted."""
    found = _last_object(stdout)
    if len(names) == 1 and names[0] not in (found or {}):
        with contextlib.suppress(ValueError, IndexError):
            return {names[0]: float(stdout.rstrip().splitlines()[-1])}
    return found


def _last_object(text: str) -> dict[str, object] | None:
    decoder, found = json.JSONDecoder(), None
    while start := _OBJECT_START.search(text):
        # An error counts the lines before it, which is quadratic unless the text is cut first.
        text = text[start.start() :]
        try:
            found, end = decoder.raw_decode(text)
        except json.JSONDecodeError as error:
            # An earlier object is a progress report, not a stand-in for a broken result.
            found, end = None, error.pos
        except (ValueError, RecursionError):
            found, end = None, text.find("\n") if "\n" in text else len(text)
        text = text[end:]
    return found
