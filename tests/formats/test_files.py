import gzip
import pickle
import tracemalloc

import pytest

from tests.support.files import FETCHED_AT, IEM, PORTAL, observed, read, reports, zipped
from windstream.formats import ReadOptions, find_files, read_path
from windstream.formats.reading import archives, document
from windstream.model.errors import WindstreamError


def test_folders_are_searched_in_order_without_their_litter(tmp_path):
    for name in (
        "b/2.csv",
        "a.csv",
        "b/1.csv",
        ".DS_Store",
        "b/~$open.xlsx",
        "Thumbs.db",
        ".git/x",
        "__MACOSX/y",
    ):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    (tmp_path / "b/loop").symlink_to(tmp_path)
    found = find_files([tmp_path, tmp_path / "a.csv"])
    assert [str(path.relative_to(tmp_path)) for path in found] == ["a.csv", "b/1.csv", "b/2.csv"]


def test_a_missing_path_is_named(tmp_path):
    with pytest.raises(WindstreamError, match="nowhere: no such file or folder"):
        find_files([tmp_path / "nowhere"])
    with pytest.raises(WindstreamError, match="nowhere: No such file"):
        list(read_path(tmp_path / "nowhere", ReadOptions(FETCHED_AT)))


def test_archives_may_nest():
    inner = zipped({"a.csv.gz": gzip.compress(PORTAL.encode()), "__MACOSX/._a.csv": b"\0\1"})
    assert observed(zipped({"inner.zip": inner, "iem.csv": IEM})) == observed(PORTAL) + observed(IEM)


def test_a_bad_member_hides_no_good_one():
    archive = zipped({"notes.txt": "hello", "good.csv": IEM, "empty.csv": ""})
    items = []
    with pytest.raises(WindstreamError, match=r"^all.zip/notes.txt: not a known layout.*and 1 more"):
        items.extend(read(archive, "all.zip"))
    assert items == reports(IEM)


def test_other_stations_files_are_not_even_opened():
    members = {"2021/INMET_S_RS_A999_X.CSV": PORTAL, "2021/INMET_S_RS_A998_Y.CSV": "junk", "iem.csv": IEM}
    assert observed(zipped(members), only_stations=frozenset({"A999"})) == observed(PORTAL)


def test_nothing_is_taken_from_a_gzip_whose_checksum_fails():
    packed = bytearray(gzip.compress((PORTAL * 1000).encode()))
    packed[-5] ^= 1
    with pytest.raises(WindstreamError, match="cut off or damaged"):
        next(read(bytes(packed)))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "it is empty"),
        (b"<html><body>503</body></html>", "not a known layout"),
        (bytes(range(256)), "not a known layout"),
        (gzip.compress(PORTAL.encode())[:-20], "cut off or damaged"),
        (zipped({"a.csv": PORTAL})[:-30], "cut off or damaged"),
        (zipped({}), "holds no files"),
        (zipped({"xl/workbook.xml": "<"}), "the workbook is damaged"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "save it as plain .xlsx or CSV"),
        (b'[{"rawOb": "METAR SBGR', "the JSON is cut off"),
        (b"BUFR\0\1\0\4 and no more", "BUFR message is cut off"),
    ],
    ids=range(10),
)
def test_a_wrong_file_gets_one_line_with_its_name(data, message):
    with pytest.raises(WindstreamError, match=f"^wrong.dat: .*{message}"):
        reports(data, "wrong.dat")


def test_limits_refuse_before_anything_is_read(monkeypatch):
    nested = IEM.encode()
    for _ in range(archives.MAX_NESTING + 1):
        nested = gzip.compress(nested)
    with pytest.raises(WindstreamError, match="nested"):
        next(read(nested))
    monkeypatch.setattr(archives, "MAX_UNPACKED_BYTES", 100)
    for packed in (gzip.compress(IEM.encode()), zipped({"iem.csv": IEM})):
        with pytest.raises(WindstreamError, match="unpacks to over"):
            next(read(packed))
    monkeypatch.setattr(document, "MAX_LINE_CHARS", 100)
    with pytest.raises(WindstreamError, match="a line is over"):
        next(read("x" * 101))


def test_a_long_file_is_never_held_whole(tmp_path):
    row = PORTAL.splitlines()[-2] + " " * 1000 + "\n"
    path = tmp_path / "long.zip"
    path.write_bytes(zipped({"long.csv": PORTAL + row * 30_000}))
    tracemalloc.start()
    count = sum(1 for _ in read_path(path, ReadOptions(FETCHED_AT)))
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert count == 30_004
    assert peak_bytes < 10_000_000


def test_an_encoding_can_be_named():
    [station, *_] = read(PORTAL.encode("cp850"), encoding="cp850")
    assert station.name == "SÃO EXEMPLO"
    with pytest.raises(WindstreamError, match="--encoding"):
        reports(PORTAL, encoding="utf-16")


@pytest.mark.parametrize(
    "option", [{"station": "A 1"}, {"month": "2019-13"}, {"date_order": "ymd"}, {"encoding": "hex"}]
)
def test_a_bad_option_is_named(option):
    with pytest.raises(WindstreamError, match="^--" + next(iter(option)).replace("_", "-")):
        ReadOptions(FETCHED_AT, **option)


def test_options_cross_processes():
    options = ReadOptions(FETCHED_AT, station="a001", only_stations=frozenset({"A001"}))
    assert pickle.loads(pickle.dumps(options)) == options
