"""An image for a row or a trial."""

import io
import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from gapminer.compute.errors import GapMinerError
from gapminer.compute.input_limits import IMAGE_MB, MEGABYTE
from gapminer.studies.state.handle import Handle
from gapminer.studies.state.ids import id_list
from gapminer.studies.storage.images import checked_image, row_subject

_LEAST_SIDE = 56  # A browser would blur a smaller one as it enlarges it.
_PORTION_IMAGES, _PORTION_BYTES = 50, 2 * MEGABYTE


def _from_file(path: Path) -> bytes:
    try:
        with path.expanduser().open("rb") as file:
            return file.read(int(IMAGE_MB.value * MEGABYTE) + 1)
    except OSError as error:
        raise GapMinerError(f"Cannot read {path} ({error.strerror}); check its path.") from None


def _from_pixels(given: Any) -> bytes:
    pixels = np.asarray(given)
    shaped = pixels.size and (pixels.ndim == 2 or pixels.shape[2:] in ((3,), (4,)))
    top = 255 if pixels.dtype.kind in "iu" else 1
    if not (shaped and pixels.dtype.kind in "biuf" and ((pixels >= 0) & (pixels <= top)).all()):
        raise GapMinerError(
            "An image is a file, its bytes, or an array of (height, width) or (height, width, 3) "
            "with floats from 0 to 1 or whole numbers from 0 to 255; convert this one."
        )
    times = -(-_LEAST_SIDE // max(pixels.shape[:2]))
    levels = np.round(pixels * (255 / top)).astype(np.uint8).repeat(times, 0).repeat(times, 1)
    Image.fromarray(levels).save(content := io.BytesIO(), "PNG")
    return content.getvalue()


def _content(given: Any) -> bytes:
    if isinstance(given, str | os.PathLike):
        given = _from_file(Path(given))
    return checked_image(given if isinstance(given, bytes) else _from_pixels(given))


def set_images(handle: Handle, images: Mapping[int, Any]) -> None:
    if not isinstance(images, Mapping):
        raise GapMinerError("Images come as a dict by the id of a row or a trial; pass one.")
    contents = dict(zip(id_list(images), map(_content, images.values()), strict=True))
    snapshot = handle.snapshot()
    for number in contents:
        if number not in snapshot.by_id and number not in snapshot.measured.table.index:
            raise GapMinerError(f"There is no row or trial {number}; use the study's own ids.")
    for portion in _portions(contents):
        with handle.writing() as transaction:
            for number in portion:
                transaction.set_image(row_subject(number), contents[number])


def _portions(contents: Mapping[int, bytes]) -> Iterator[list[int]]:
    """Each for one short transaction. Setting an image twice does no harm."""
    portion: list[int] = []
    size = 0
    for number, content in contents.items():
        portion.append(number)
        if (size := size + len(content)) >= _PORTION_BYTES or len(portion) == _PORTION_IMAGES:
            yield portion
            portion, size = [], 0
    if portion:
        yield portion


def pictured(handle: Handle, ids: Iterable[int]) -> list[int]:
    """Those of `ids` that have an image."""
    by_subject = {row_subject(number): int(number) for number in ids}
    with handle.reading() as transaction:
        return sorted(by_subject[subject] for subject in transaction.with_images(by_subject))
