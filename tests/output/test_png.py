"""Our PNG files, as Pillow reads them."""

import io

import numpy as np
import pytest

from ftoracle.output.maps.png import png_of

Image = pytest.importorskip("PIL.Image")


@pytest.mark.parametrize("size", [(1, 1), (3, 70), (300, 2)])
def test_pixels_and_density_come_back(size):
    pixels = np.random.default_rng(0).integers(256, size=(*size, 4), dtype=np.uint8)
    content = png_of(pixels, dpi=160)
    Image.open(io.BytesIO(content)).verify()  # the checksums
    image = Image.open(io.BytesIO(content))
    assert np.asarray(image).tolist() == pixels.tolist()
    assert image.info["dpi"] == pytest.approx((160, 160), abs=0.01)
