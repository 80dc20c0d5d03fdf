import io

import numpy as np
import pytest
from PIL import Image

from gapminer import GapMinerError


def test_pixels_files_and_bytes_become_images(study, tmp_path):
    Image.new("RGB", (3, 2)).save(tmp_path / "a.jpg")
    trial = study.add({"l1": 20, "l2": 50, "policy": "arc"})
    study.set_images({1: [[0.0, 1.0]], 2: np.full((60, 60, 3), 7), trial: tmp_path / "a.jpg"})
    first, second = (np.array(Image.open(io.BytesIO(study.image(n)))) for n in (1, 2))
    assert (first.shape, first[0, 0], first[0, -1]) == ((28, 56), 0, 255)
    assert (second == 7).all()
    study.set_images({1: study.image(trial)})
    assert (study.image(1), study.image(3)) == ((tmp_path / "a.jpg").read_bytes(), None)


@pytest.mark.parametrize(
    ("number", "image", "message"),
    [
        (99, [[0.5]], "no row or trial 99"),
        (2, b"<svg/>", "not a PNG"),
        (2, [[2.0]], "from 0 to 1"),
        (2, [[np.nan]], "from 0 to 1"),
        (2, [1, 2], "height, width"),
        (2, "absent.png", "Cannot read"),
    ],
)
def test_one_bad_image_stores_none(study, number, image, message):
    with pytest.raises(GapMinerError, match=message):
        study.set_images({1: [[0.5]], number: image})
    assert study.image(1) is None
