"""Each limit is met with a clear refusal by a process whose memory and processor time are capped."""

import io
import struct
import sys
import zipfile
import zlib

import openpyxl
import pikepdf
import pytest

from tests.studies import VISIT, Desk, run

pytestmark = pytest.mark.skipif(
    sys.platform != "linux", reason="only Linux enforces a cap on a process's memory"
)
MOST_MEMORY_BYTES = 400 * 1024**2
MOST_PROCESSOR_SECONDS = 20


def capped():
    import resource

    resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY_BYTES,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (MOST_PROCESSOR_SECONDS,) * 2)


def of_size(size):
    def make(path):
        with path.open("wb") as file:
            file.truncate(size)

    return make


def of_text(text):
    return lambda path: path.write_text(text)


def huge_png(path):
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    header = struct.pack(">IIBBBBB", 30_000, 30_000, 1, 0, 0, 0, 0)
    rows = zlib.compress(bytes(30_000 * 3751), 1)
    path.write_bytes(
        b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", rows) + chunk(b"IEND", b"")
    )


def endless_pdf(path):
    with pikepdf.new() as pdf:
        tree = pdf.Root.Pages
        page = {"Type": pikepdf.Name.Page, "Parent": tree, "MediaBox": [0, 0, 595, 842]}
        tree.Kids, tree.Count = [pdf.make_indirect(pikepdf.Dictionary(**page)) for _ in range(20_001)], 20_001
        pdf.save(path)


def packed_workbook(path):
    openpyxl.Workbook().save(plain := io.BytesIO())
    with (
        zipfile.ZipFile(plain) as parts,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book,
    ):
        for name in parts.namelist():
            with book.open(name, "w") as part:
                part.write(parts.read(name))
                for _ in range(201 * name.endswith("sheet1.xml")):
                    part.write(b" " * 1024**2)


ALIASES = "a0: &a0 [x, x, x, x]\n" + "".join(
    f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 12)
)
SCAN, TABLE = ("scan", "STUDY", "FILE"), ("participant", "import", "STUDY", "FILE")
INSTRUMENT = ("form", "add", "STUDY", "new", "--instrument", "FILE")
LAYOUT = ("form", "add", "STUDY", "new", "--instrument", VISIT, "--blank", "BLANK", "--layout", "FILE")


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    made = Desk(tmp_path_factory.mktemp("limits"))
    made.study.close()
    return made


@pytest.mark.parametrize(
    ("name", "make", "arguments", "said"),
    [
        ("huge.png", huge_png, SCAN, "megapixels"),
        ("huge.pdf", of_size(4 * 1024**3 + 1), SCAN, "4 GB"),
        ("endless.pdf", endless_pdf, SCAN, "20,000"),
        ("huge.csv", of_size(200 * 1024**2 + 1), TABLE, "200 MB"),
        ("packed.xlsx", packed_workbook, TABLE, "200 MB"),
        ("huge.yaml", of_size(2 * 1024**2 + 1), INSTRUMENT, "2 MB"),
        ("aliases.yaml", of_text(ALIASES), INSTRUMENT, "100,000"),
        ("deep.yaml", of_text("items: " + "[" * 5000 + "]" * 5000), INSTRUMENT, "32"),
        ("huge.json", of_size(2 * 1024**2 + 1), LAYOUT, "2 MB"),
        ("deep.json", of_text('{"pages": ' + "[" * 5000 + "]" * 5000 + "}"), LAYOUT, "32"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_input_above_a_limit_is_refused_by_name(desk, tmp_path, name, make, arguments, said):
    make(path := tmp_path / name)
    places = {"STUDY": desk.study.folder, "FILE": path, "BLANK": desk.folder / "packs.pdf"}
    result = run(*(places.get(argument, argument) for argument in arguments), preexec_fn=capped)
    path.unlink()
    assert result.returncode == (1 if arguments is SCAN else 2), result.stderr
    assert name in result.stderr
    assert said in result.stderr.replace(str(tmp_path), "")
    assert "Traceback" not in result.stderr
