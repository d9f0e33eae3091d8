import io
import struct
import zlib
from functools import cache
from pathlib import Path

import cv2
import numpy as np
import pikepdf
import pypdfium2
import pytest
from PIL import Image, ImageOps

from omr.decoding.decode import decode
from omr.decoding.scan_files import count_pages, find_scan_files, is_whole, split_pages
from omr.reader import read_page
from sample_scans.simulator import save_scans
from tests.paper import USUAL, Sheet, answers, pack
from tests.shared_data import shared_path
from tickscan_base.errors import ScanFileError


@cache
def page():
    return Image.fromarray(Sheet().answer().scanned())


def saved(picture, kind, **how):
    picture.save(stream := io.BytesIO(), kind, **how)
    return stream.getvalue()


def one_bit():
    return page().point(lambda grey: 255 * (grey > 170)).convert("1")


def deep():
    return Image.fromarray(np.asarray(page()).astype(np.uint16) * 257)


def turned_by_exif(kind):
    exif = Image.Exif()
    exif[274] = 6
    return saved(page().transpose(Image.Transpose.ROTATE_90), kind, exif=exif)


def with_alpha():
    return saved(Image.merge("LA", [Image.new("L", page().size, 0), ImageOps.invert(page())]), "PNG")


def pdf_of(*layers, rotate=0, size=(595, 842), text=b""):
    """Each layer is a picture, its matrix, and further keys of its dictionary."""
    pdf, content, images = pikepdf.new(), b"", {}
    for index, (picture, matrix, keys) in enumerate(layers):
        bits = 1 if picture.mode == "1" else 8
        data = zlib.compress(picture.tobytes()) if bits == 1 else saved(picture, "JPEG", quality=85)
        keys = {"Filter": pikepdf.Name("/FlateDecode" if bits == 1 else "/DCTDecode"), **keys}
        keys |= {} if "ImageMask" in keys else {"ColorSpace": pikepdf.Name.DeviceGray}
        images[f"/I{index}"] = pdf.make_stream(
            data,
            Subtype=pikepdf.Name.Image,
            Width=picture.width,
            Height=picture.height,
            BitsPerComponent=bits,
            **keys,
        )
        content += f"q {' '.join(map(str, matrix))} cm /I{index} Do Q\n".encode()
    added = pdf.add_blank_page(page_size=size)
    font = {"/Type": pikepdf.Name.Font, "/Subtype": pikepdf.Name.Type1, "/BaseFont": pikepdf.Name.Helvetica}
    added.Resources = pikepdf.Dictionary(XObject=images, Font={"/F": font})
    added.Contents, added.Rotate = pdf.make_stream(content + text), rotate
    pdf.save(stream := io.BytesIO())
    return stream.getvalue()


WHOLE = (595, 0, 0, 842, 0, 0)


def strips():
    width, height = page().size
    rows = [round(height * part / 3) for part in range(4)]
    per_row = 842 / height
    return pdf_of(
        *(
            (
                page().crop((0, top, width, bottom)),
                (595, 0, 0, (bottom - top) * per_row, 0, 842 - bottom * per_row),
                {},
            )
            for top, bottom in zip(rows, rows[1:], strict=False)  # noqa: RUF007
        )
    )


KINDS = {
    "JPEG": lambda: saved(page(), "JPEG"),
    "progressive colour JPEG": lambda: saved(page().convert("RGB"), "JPEG", progressive=True),
    "CMYK JPEG": lambda: saved(page().convert("CMYK"), "JPEG"),
    "JPEG turned by EXIF": lambda: turned_by_exif("JPEG"),
    "JPEG with a wrong dpi": lambda: saved(page(), "JPEG", dpi=(72, 300)),
    "HEIC": Path(__file__).with_name("page.heic").read_bytes,  # stored, since pi-heif cannot write
    "PNG with alpha": with_alpha,
    "16-bit PNG": lambda: saved(deep(), "PNG", compress_level=1),
    "16-bit TIFF": lambda: saved(deep(), "TIFF"),
    "palette TIFF": lambda: saved(page().convert("RGB").quantize(16), "TIFF", compression="tiff_lzw"),
    "JPEG in TIFF": lambda: saved(page().convert("RGB"), "TIFF", compression="jpeg"),
    "BigTIFF": lambda: saved(page(), "TIFF", big_tiff=True),
    "TIFF turned by its tag": lambda: turned_by_exif("TIFF"),
    "group 4 TIFF": lambda: saved(one_bit(), "TIFF", compression="group4"),
    "TIFF with white as zero": lambda: saved(one_bit(), "TIFF", compression="group4", tiffinfo={262: 0}),
    "grey TIFF with white as zero": lambda: saved(page(), "TIFF", tiffinfo={262: 0}),
    "PDF": lambda: pdf_of((page(), WHOLE, {})),
    "CCITT PDF": lambda: saved(one_bit(), "PDF", resolution=200),
    "PDF with /Rotate": lambda: pdf_of(
        (page().transpose(Image.Transpose.ROTATE_90), (842, 0, 0, 595, 0, 0), {}), rotate=90, size=(842, 595)
    ),
    "PDF with a turned image": lambda: pdf_of(
        (page().transpose(Image.Transpose.ROTATE_90), (0, -842, 595, 0, 0, 842), {})
    ),
    "PDF with a flipped image": lambda: pdf_of((ImageOps.flip(page()), (595, 0, 0, -842, 0, 842), {})),
    "PDF with an inverted /Decode": lambda: pdf_of((ImageOps.invert(page()), WHOLE, {"Decode": [1, 0]})),
    "PDF in strips": strips,
    "compact PDF": lambda: pdf_of(
        (Image.new("L", (200, 280), 245), WHOLE, {}), (one_bit(), WHOLE, {"ImageMask": True})
    ),
    "PDF with an OCR layer": lambda: pdf_of(
        (page(), WHOLE, {}), text=b"BT 3 Tr /F 90 Tf 250 500 Td (XXXXX) Tj ET"
    ),
}


@pytest.mark.parametrize("kind", KINDS)
def test_one_page_gives_the_same_answers_in_every_kind_of_file(kind, tmp_path):
    (path := tmp_path / "bro ŵyr é.JPG").write_bytes(KINDS[kind]())
    (only,) = split_pages(path)
    reading = read_page(only, pack()[0])
    assert (answers(reading), reading.quarter_turns) == (USUAL, 0)
    assert {item.status for item in reading.items} == {"read", "blank"}


@pytest.mark.parametrize(
    "name",
    ["issue5747", "scan-bad", "pdf-with-jbig2", "indirect-rotation", "ccitt-endofline-true", "epson", "kcs"],
)
def test_a_real_scanners_pdf_decodes_to_what_a_viewer_shows(name):
    path = shared_path(f"real/scanner-files/{name}.pdf")
    viewer = pypdfium2.PdfDocument(path)
    pages = list(split_pages(path))
    assert len(pages) == len(viewer)
    for one, shown in zip(pages, viewer, strict=True):
        grey, wanted = decode(one.data), np.asarray(shown.render(scale=2).to_pil().convert("L"))
        assert grey.shape[0] / grey.shape[1] == pytest.approx(wanted.shape[0] / wanted.shape[1], rel=0.01)
        small = [
            cv2.resize(picture, (100, 100), interpolation=cv2.INTER_AREA).astype(float)
            for picture in (grey, wanted)
        ]
        assert np.abs(small[0] - small[1]).mean() < 3
        assert np.corrcoef(small[0].ravel(), small[1].ravel())[0, 1] > 0.95


def greys(count):
    return [
        np.random.default_rng(seed).integers(0, 255, (300, 200)).astype(np.uint8) for seed in range(count)
    ]


@pytest.mark.parametrize("suffix", [".pdf", ".tif"])
def test_pages_keep_their_bytes_when_the_copier_adds_more(suffix, tmp_path):
    save_scans(greys(2), early := tmp_path / f"early{suffix}")
    save_scans(greys(20), late := tmp_path / f"late{suffix}")
    assert list(split_pages(early)) == list(split_pages(late))[:2]
    assert len({page.data for page in split_pages(late)}) == count_pages(late) == 20
    assert [page.number for page in split_pages(late, {17, 3})] == [3, 17]


@pytest.mark.parametrize("kind", ["JPEG", "PNG with alpha", "HEIC", "group 4 TIFF", "16-bit TIFF", "PDF"])
def test_a_file_cut_short_is_refused_and_is_not_yet_whole(kind, tmp_path):
    data, path = KINDS[kind](), tmp_path / "scan"
    path.write_bytes(data[: len(data) * 2 // 3])
    assert not is_whole(path)
    with pytest.raises(ScanFileError, match="cut short"):
        list(split_pages(path))
    path.write_bytes(data)
    assert is_whole(path)


def test_the_whole_pages_of_a_tiff_cut_short_are_still_given(tmp_path):
    save_scans(greys(4), path := tmp_path / "batch.tif")
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 5 // 8])
    given = []
    with pytest.raises(ScanFileError, match="cut short"):
        given.extend(page.number for page in split_pages(path))
    assert given == [1, 2]


def locked():
    with pikepdf.open(io.BytesIO(KINDS["PDF"]())) as pdf:
        pdf.save(stream := io.BytesIO(), encryption=pikepdf.Encryption(user="secret", owner="secret"))
    return stream.getvalue()


def huge_png():
    data = bytearray(saved(Image.new("1", (8, 8)), "PNG"))
    data[16:24] = struct.pack(">II", 20000, 20000)
    data[29:33] = struct.pack(">I", zlib.crc32(data[12:29]))
    return bytes(data)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (bytes, "empty"),
        (lambda: b"Dear colleague", "not a scan"),
        (locked, "password"),
        (huge_png, "200 megapixels"),
        (lambda: KINDS["PDF"]().replace(b"/Width 1", b"/Width 991", 1), "200 megapixels"),
        (lambda: b"%PDF-1.4 nothing more %%EOF", "damaged"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(make, cause, tmp_path):
    (path := tmp_path / "scan.pdf").write_bytes(make())
    with pytest.raises(ScanFileError, match=cause):
        list(split_pages(path))


@pytest.mark.parametrize("kind", ["JPEG", "group 4 TIFF", "PDF"])
def test_a_file_with_scrambled_bytes_never_gives_a_traceback_or_a_wrong_answer(kind, tmp_path):
    rng, whole = np.random.default_rng(0), KINDS[kind]()
    for _ in range(8):
        data = bytearray(whole)
        for at in rng.integers(-400, 400, 4):
            data[at] = rng.integers(256)
        (path := tmp_path / "scan").write_bytes(data)
        try:
            readings = [read_page(page, pack()[0]) for page in split_pages(path)]
        except ScanFileError:
            continue
        assert all(answers(reading).items() <= USUAL.items() for reading in readings)


def test_folders_are_walked_in_natural_order_and_junk_is_passed_over(tmp_path):
    for name in ("scan10.jpg", "scan2.jpg", "Thumbs.db", ".DS_Store", "._scan2.jpg", "later/a.pdf"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    assert [path.name for path in find_scan_files([tmp_path])] == ["scan2.jpg", "scan10.jpg", "a.pdf"]
