"""Tables with a column of raw reports, under any name."""

import pytest

from tests.support.files import reports, utc
from windstream.model.errors import WindstreamError

FIRST = "SBGR 312300Z 27030G45KT 2000 TSRA 20/19 Q1015"
SECOND = "METAR SBGR 010000Z 27010KT 9999 FEW030 20/19 Q1016="


@pytest.mark.parametrize(
    "template",
    [
        "when,obs,note\n2021-10-31 23:00,{0},a\n2021-11-01 00:00,{1},b",
        "texto;data\n{0};31/10/2021 20:00\n{1};31/10/2021 21:00",  # local time
        "a title\n\nid\tdia\thora\tmensagem\n1\t31/10/2021\t23\t{0}\n2\t01/11/2021\t0\t{1}",
        ",raw,obsTime\n0,{0},1635721200\n1,{1},1635724800",
        "Year|Month|Day|report|x\n2021|10|31|{0}|1\n2021|11|1|{1}|2",
        "station,valid,sknt,raw\nSBGR,2021-10-31 23:00,30,{0}\nSBGR,2021-11-01 00:00,10,{1}",
        'saved,time,text\n2026-05-09 10:00,2021-10-31T23:00Z,"{0}"\n2026-05-09 10:00,2021-11-01T00:00Z,"{1}"',
        "SBGR,2021-10-31 23:00,{0},30\nSBGR,2021-11-01 00:00,{1},10",  # no header
    ],
)
def test_the_reports_are_found_and_dated(template):
    found = reports(template.format(FIRST, SECOND))
    assert [report[:3] for report in found] == [
        ("SBGR", utc(2021, 10, 31, 23), FIRST),
        ("SBGR", utc(2021, 11, 1), SECOND),
    ]


def test_a_table_with_no_dates_needs_its_month():
    content = f"wind,report,rain\n30,{FIRST},1\n10,,0\n"
    with pytest.raises(WindstreamError, match="--month"):
        reports(content)
    report, blank = reports(content, month="2021-10")
    assert (report.time, blank.layout) == (utc(2021, 10, 31, 23), "the row has no report")
