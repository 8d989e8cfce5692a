"""What is too long or too large is refused by name, and what is just short of it is read."""

import gzip

import pytest

from tests.support.files import FETCHED_AT, IEM, PORTAL, read, reports, zipped
from windstream.decode import MAX_BODY_CHARS, attempt, decode_text
from windstream.decode.bufr.decoder import MAX_MESSAGE_BYTES
from windstream.decode.filing import file_bufr, file_own
from windstream.decode.groups import MAX_REPORT_CHARS
from windstream.formats.metar import awc_cache
from windstream.formats.reading import archives
from windstream.model.errors import WindstreamError


@pytest.mark.parametrize("start", ["SBGR 311000Z 18005KT RMK ", "AAXX 31001 78310 32970 21805 555 "])
def test_a_coded_report(start):
    texts = [start.ljust(MAX_REPORT_CHARS + more, "/") for more in (0, 1)]
    [fits], [too_long] = (decode_text(text, FETCHED_AT) for text in texts)
    assert fits.observation.speed_ms
    assert (too_long.reason, too_long.report.body) == ("longer than 4096 characters", texts[1])


def test_a_report_from_an_own_station():
    text = '{"station": "MAST", "time": 1700000000, "gust_ms": 20'.ljust(MAX_REPORT_CHARS) + "}"
    assert attempt(file_own(text, "own", FETCHED_AT)[0]).reason == "longer than 4096 characters"


def test_a_table_row():
    row = reports(PORTAL)[1]
    fits, too_long = (row.body.replace(";26,4", ";26,4".ljust(MAX_BODY_CHARS + more)) for more in (-100, 0))
    assert attempt(row._replace(body=fits)).observation.gust_ms == 26.4
    assert attempt(row._replace(body=too_long)).reason == "longer than 100000 characters"


def test_a_bufr_message():
    [report] = file_bufr(b"BUFR" + bytes(MAX_MESSAGE_BYTES), "inmet-wis2", FETCHED_AT, {})
    assert attempt(report).reason == "a BUFR message of over 65536 bytes"


def test_a_packed_reply(monkeypatch):
    monkeypatch.setattr(awc_cache, "MAX_REPLY_BYTES", 1 << 20)
    with pytest.raises(WindstreamError, match="unpacks to over 1 MB"):
        list(awc_cache.read_reply(gzip.compress(bytes(2 << 20)), FETCHED_AT))


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: zipped({"a.gz": gzip.compress(data)})])
def test_a_file_that_grows_as_no_real_one_does(monkeypatch, pack):
    monkeypatch.setattr(archives, "EXPANSION_FREE_BYTES", 0)
    assert len(reports(pack(IEM.encode()))) == 2
    with pytest.raises(WindstreamError, match="over 250 times its size"):
        next(read(pack(IEM.encode() + b"\n" * 8_000_000)))
