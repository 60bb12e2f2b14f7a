import numpy as np
import pytest
from PIL import Image, ImageOps

from koefude.ink import open_picture, read_digit, read_strokes
from support.handwriting import SCHOOLBOOK, STROKES, mnist_digits, written


def with_margin(picture, size=(400, 300), at=(230, 40)):
    page = Image.new("L", size, "white")
    page.paste(picture, at)
    return page


def photographed(picture, light):
    """Grey ink on grainy paper. `light` is given x and y, from 0 to 1."""
    levels = np.asarray(with_margin(picture)) / 255
    y, x = np.mgrid[:1:300j, :1:400j]
    grain = np.random.default_rng(1).normal(0, 3, levels.shape)
    return Image.fromarray(((70 + 160 * levels) * light(x, y) + grain).clip(0, 255).astype(np.uint8))


LIGHTS = {
    "from one side": lambda x, y: 1 - 0.6 * x,
    "in the middle": lambda x, y: 1 - (x - 0.5) ** 2 - (y - 0.5) ** 2,
    "with a shadow": lambda x, y: np.where(x + 0.2 * y > 0.78, 0.55, 1),
}


def on_nothing(picture, color):
    clear = Image.new("RGBA", picture.size, color)
    clear.putalpha(ImageOps.invert(picture))
    return clear


def on_a_card(picture):
    clear = Image.new("RGBA", (200, 200))
    clear.paste(picture, (40, 40))
    return clear


def with_a_speck(picture):
    page = with_margin(ImageOps.colorize(picture, "#aaa", "white").convert("L"))
    page.paste(0, (20, 250, 24, 254))
    return page


GUISES = {
    "plain.png": written,
    "inverted.bmp": lambda digit: ImageOps.invert(written(digit)),
    "tiny.png": lambda digit: written(digit).resize((16, 16), Image.Resampling.LANCZOS),
    "hairline.gif": lambda digit: written(digit, 300, 1),
    "marker.webp": lambda digit: written(digit, pen=17),
    "cropped.png": lambda digit: written(digit).crop(ImageOps.invert(written(digit)).getbbox()),
    "margin.jpg": lambda digit: with_margin(written(digit, 50, 3)),
    "speck.png": lambda digit: with_a_speck(written(digit)),
    "one bit.tiff": lambda digit: written(digit).convert("1"),
    "yellow.png": lambda digit: ImageOps.colorize(written(digit), "yellow", "white"),
    "red on green.png": lambda digit: ImageOps.colorize(written(digit), "#ff0000", "#008200"),
    "cmyk.jpg": lambda digit: written(digit).convert("CMYK"),
    "black on nothing.png": lambda digit: on_nothing(written(digit), "black"),
    "white on nothing.png": lambda digit: on_nothing(written(digit), "white"),
    "card.png": lambda digit: on_a_card(written(digit)),
    "16 bits.png": lambda digit: Image.fromarray(np.asarray(written(digit)).astype(np.uint16) * 200 + 9000),
    "floats.tiff": lambda digit: Image.fromarray(np.asarray(written(digit), np.float32) / 255),
    "chalk.jpg": lambda digit: ImageOps.invert(photographed(written(digit), LIGHTS["from one side"])),
    **{f"{name}.jpg": lambda digit, light=light: photographed(written(digit), light) for name, light in LIGHTS.items()},
}


@pytest.mark.parametrize("name", GUISES)
def test_a_digit_is_read_in_any_guise(tmp_path, name):
    def read(digit):
        GUISES[name](digit).save(tmp_path / name)
        reading = read_digit(open_picture((tmp_path / name).replace(tmp_path / "no suffix")))
        return reading.digit if reading else "-"

    assert "".join(map(read, STROKES)) == "0123456789"


def test_a_large_photograph_is_turned_as_its_exif_says(tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6
    with_margin(written("6", 900, 6), (3000, 2000)).rotate(90, expand=True).save(tmp_path / "6.jpg", exif=exif)
    assert read_digit(open_picture(tmp_path / "6.jpg")).digit == "6"


def test_paper_alone_is_blank():
    blanks = [Image.new(mode, size) for mode in ("L", "RGBA", "I;16", "P") for size in ((1, 1), (50, 40), (3000, 2))]
    blanks += [photographed(Image.new("L", (9, 9), "white"), light) for light in LIGHTS.values()]
    blanks += [with_margin(Image.new("L", (2, 2)))]
    assert [read_digit(blank) for blank in blanks] == [None] * len(blanks)


@pytest.mark.parametrize("digit", STROKES)
def test_strokes_are_read_and_the_chain_lies_on_them(digit):
    reading = read_strokes(STROKES[digit])
    ink = np.argwhere(np.asarray(written(digit)) == 0)[:, ::-1] / 120
    assert reading.digit == digit
    assert max(np.hypot(*(ink - joint).T).min() for joint in reading.chain) < 0.1
    assert np.ptp(reading.chain, axis=0)[1] > 0.65


def test_schoolbook_forms_are_read_though_mnist_has_few():
    assert [read_strokes(strokes).digit for strokes in SCHOOLBOOK.values()] == list(SCHOOLBOOK)


def test_a_tap_is_no_digit():
    assert read_strokes([]) is read_strokes([[(0.5, 0.5), (0.51, 0.52)]]) is None


def test_nine_in_ten_of_other_peoples_digits_are_read():
    sample = mnist_digits("held-out")[::10]
    assert sum(read_digit(picture).digit == digit for digit, picture in sample) >= 0.9 * len(sample) == 225
