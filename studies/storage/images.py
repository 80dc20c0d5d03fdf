"""Pictures that belong to a pinned view or a row."""

import base64
import re

from gapminer.compute.errors import GapMinerError
from gapminer.compute.input_limits import IMAGE_MB, MEGABYTE

# Never SVG, which can hold scripts.
_SIGNATURES = {"png": rb"\x89PNG\r\n", "jpeg": rb"\xff\xd8\xff", "webp": rb"RIFF....WEBP"}


def row_subject(number: int) -> str:
    return f"row:{number}"


def pin_subject(key: str) -> str:
    return f"pin:{key}"


def media_type(content: bytes) -> str:
    for name, signature in _SIGNATURES.items():
        if re.match(signature, content, re.DOTALL):
            return f"image/{name}"
    raise GapMinerError("The image is not a PNG, JPEG or WebP file; save it as one of those.")


def checked_image(content: bytes) -> bytes:
    IMAGE_MB.check(len(content) / MEGABYTE, "The image")
    media_type(content)
    return content


def data_url(content: bytes) -> str:
    return f"data:{media_type(content)};base64,{base64.b64encode(content).decode()}"
