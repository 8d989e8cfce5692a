"""Rows decoded a column at a time must equal the same rows decoded one by one."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from windstream import formats
from windstream.decode import decode_columns, decode_report
from windstream.model.observations import Observation
from windstream.model.reports import RawReport
from windstream.model.series import CODES, MEASUREMENTS, Series

NOW = datetime(2026, 12, 1, tzinfo=UTC)
LAYOUT = ";Data;Hora UTC;VENTO, RAJADA MAXIMA (m/s);VENTO, VELOCIDADE HORARIA (m/s)"


def row(cells, time=NOW):
    return RawReport("A001", time, f"2024/01/01;0000 UTC;{cells}", "inmet-portal", "inmet", NOW, LAYOUT)


def transposed(columns, count):
    lists = {name: value if isinstance(value, list) else [value] * count for name, value in columns.items()}
    return [
        Observation(**dict(zip(lists, values, strict=True))) for values in zip(*lists.values(), strict=True)
    ]


@pytest.mark.parametrize("cells", [["7,5;,8", "-9999;"], ["7,5;,8;", ";2;"]])
def test_plain_rows_agree(cells):
    reports = [row(each) for each in cells]
    assert transposed(decode_columns(reports), 2) == [decode_report(report) for report in reports]


@pytest.mark.parametrize(
    "odd",
    [row("7,5"), row("7,5;1;2"), row("7,5;x"), row('"7,5";1'), row("7,5;1", NOW + timedelta(days=1))],
)
def test_one_odd_row_leaves_them_all_to_the_careful_path(odd):
    assert decode_columns([row("7,5;1"), odd]) is None


def test_a_short_row_and_a_long_one_do_not_cancel_out():
    assert decode_columns([row("7,5"), row("7,5;1;2")]) is None
    assert decode_columns([row("7,5;1;2"), row("7,5;1;2")]) is None


def metars_taken_by_columns(reports):
    """The rows that were decoded together, once they are seen to agree."""
    columns = decode_columns(reports)
    rows = columns["row"].tolist()
    together = Series.from_columns(("SBGR",), [0] * len(rows), rows, columns)
    singly = Series.from_rows(("SBGR",), [0] * len(rows), rows, [decode_report(reports[at]) for at in rows])
    for name in (*CODES, *MEASUREMENTS):
        np.testing.assert_array_equal(getattr(together, name), getattr(singly, name), name)
    assert not singly.details
    return rows


def test_plain_metars_agree_and_the_others_are_left_to_the_careful_path():
    plain = [
        "METAR SBGR 011200Z 09005KT CAVOK 25/18 Q1012=",
        "SPECI COR SBGR 011200Z AUTO VRB02MPS 9999 BKN020TCU M01/M03 A2992 NOSIG",
        "SBGR 011200Z 27025G45KT 2000 +TSRA FEW030CB 19/18 Q1015 RMK AO2",
    ]
    others = [
        "SBGR 011200Z NIL",
        "SBGR 011200Z 2725G45KT 9999 19/18 Q1015",
        "SBGR 011200Z 09005KT CAVOK 25/18 Q1012 RETS",
        "SBGR 011200Z 09005KT CAVOK 25/18 Q1012 RMK PK WND 28045/1150",
        "SBGR 011200Z 09005KT CAVOK 25/18 Q1012 RMK MADISHF",
    ]
    reports = [RawReport("SBGR", NOW, body, "iem", "metar", NOW) for body in 20 * others + 20 * plain]
    assert metars_taken_by_columns(reports) == list(range(100, 160))
    assert metars_taken_by_columns(reports[:100]) == []


@pytest.mark.realdata
@pytest.mark.parametrize("name", ["isd/SBBR_2009.csv.gz", "iem/KJFK_2019-2020.csv.gz"])
def test_real_metars_agree(shared, name):
    items = formats.read_path(shared / "data/metar" / name, formats.ReadOptions(NOW))
    reports = [
        item for item in items if isinstance(item, RawReport) and item.format == "metar" and not item.layout
    ]
    assert len(metars_taken_by_columns(reports)) > len(reports) / 2


@pytest.mark.realdata
def test_real_layouts_agree(shared):
    inmet = shared / "data/inmet"
    compared = 0
    for path in [
        *inmet.glob("layouts/portal_20*"),
        *inmet.glob("layouts/bdmep/dados*"),
        *inmet.glob("portal/A101/*2016*"),
    ]:
        items = formats.read_path(path, formats.ReadOptions(NOW))
        reports = [item for item in items if isinstance(item, RawReport)]
        assert transposed(decode_columns(reports), len(reports)) == [decode_report(r) for r in reports], path
        compared += len(reports)
    assert compared > 8000
