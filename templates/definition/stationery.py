"""A study's look on paper: its name, logo, colour and standing words.

A study stores it as JSON, so a field may be added with a default, and none may be renamed or removed.
"""

from __future__ import annotations

import io
import re
from datetime import date
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError

from tickscan_base.errors import LayoutError
from tickscan_base.files import read_bytes
from tickscan_base.typeface import printable

MAX_PICTURE_BYTES = 10 * 1024**2
MAX_PICTURE_PIXELS = 40_000_000
_KEPT_PX = (900, 450)  # 300 dpi at the largest size that is printed
_LEAST_CONTRAST = 4.5  # WCAG's, for text on white
_CLOSING = "Thank you. Please post it back to us in the envelope provided."


def _dark_enough(colour: str) -> str:
    if not re.fullmatch("#?[0-9a-fA-F]{6}", colour := colour.strip()):
        raise LayoutError(f"'{colour[:20]}' is not a colour. Give six hexadecimal digits, such as #005EB8.")
    levels = (level / 255 for level in bytes.fromhex(colour[-6:]))
    linear = (level / 12.92 if level <= 0.04045 else ((level + 0.055) / 1.055) ** 2.4 for level in levels)
    luminance = sum(weight * level for weight, level in zip((0.2126, 0.7152, 0.0722), linear, strict=True))
    if 1.05 / (luminance + 0.05) < _LEAST_CONTRAST:
        raise LayoutError(f"Headings in {colour} would be too pale to read. Choose a darker colour.")
    return f"#{colour[-6:].lower()}"


def _text(longest: int) -> Any:
    return Field(default="", max_length=longest)


Printed = Annotated[str, AfterValidator(lambda text: printable(text).strip())]


class StandingWords(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", ser_json_bytes="base64", val_json_bytes="base64")

    name: Printed = _text(120)
    contact: Printed = _text(200)
    """Whom to ask, as one sentence."""
    cover_text: Printed = _text(1200)
    closing: Printed = _text(200)


class Stationery(StandingWords):
    logo: bytes = b""
    signature: bytes = b""
    """Both are PNG files from `read_picture`."""
    accent: Annotated[str, AfterValidator(_dark_enough)] = "#000000"
    ethics: Printed = _text(50)
    version: Printed = _text(20)
    dated: date | None = None
    cover: bool = False
    language: str = Field(default="", exclude=True)
    """Set by `spoken_in`."""
    translations: dict[str, StandingWords] = Field(default_factory=dict)
    """By language. What one leaves empty is printed as it stands above."""

    def spoken_in(self, language: str) -> Stationery:
        """With no closing of its own, a pack that is not in English keeps its wording's."""
        given = self.translations.get(language.casefold(), StandingWords()).model_dump(exclude_defaults=True)
        english = language.casefold()[:2] in ("", "en")
        closing = (self.closing or _CLOSING) if english else "" if self.translations else self.closing
        return self.model_copy(update={"closing": closing, "language": language} | given)

    def translated(self, language: str, **words: object) -> Stationery:
        known = {key: own.model_dump() for key, own in self.translations.items()}
        key = language.strip().casefold()
        return self.changed(translations=known | {key: known.get(key, {}) | words})

    def changed(self, **values: object) -> Stationery:
        """Checked, as a copy is not."""
        try:
            return Stationery.model_validate(self.model_dump() | values)
        except ValidationError as error:
            first = error.errors()[0]
            name = str(first["loc"][-1]).replace("_", " ")
            raise LayoutError(f"The {name} cannot be used. {first['msg']}.") from None


def read_picture(path: Path) -> bytes:
    """A logo or signature, drawn afresh on white, so that nothing but its pixels is kept."""
    from PIL import Image, ImageChops, ImageOps

    data = read_bytes(path, MAX_PICTURE_BYTES, LayoutError)
    try:
        with Image.open(io.BytesIO(data), formats=("PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP")) as opened:
            if opened.width * opened.height > MAX_PICTURE_PIXELS:
                raise Image.DecompressionBombError
            image = ImageOps.exif_transpose(opened)
            image = image.convert("I").point(lambda level: level / 257) if image.mode[0] == "I" else image
            flat = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        raise LayoutError(f"{path} has too many pixels. Save it at 2,000 pixels wide or less.") from None
    except (OSError, ValueError, SyntaxError, EOFError):
        raise LayoutError(f"{path} is damaged, or is no picture. Save it again as a PNG or JPEG.") from None
    shown = ImageChops.invert(flat.convert("L")).point(lambda level: 255 * (level > 12)).getbbox()
    if shown is None:
        raise LayoutError(f"{path} would be all white on paper. Choose a version for white backgrounds.")
    picture = flat.crop(shown).convert("RGB")
    picture.thumbnail(_KEPT_PX)
    picture.info.clear()
    picture.save(written := io.BytesIO(), "PNG")
    return written.getvalue()
