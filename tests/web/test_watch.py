from tests.support.watch import add_row


def test_the_watch_gives_the_last_day_or_pages_through_a_period(api, pipeline):
    add_row(pipeline, 60, [50])
    path = "stations/sxcc/watch"
    last_day = api.get(path, threshold="10")["items"]
    assert (len(last_day), last_day[-1]["time"]) == (25, "2024-01-03T12:00:00Z")
    assert last_day[15]["drivers"][0]["station"] == "SXBB"

    query = {"from": "2024-01-02T12:00:00Z", "threshold": "10", "limit": 20}
    first = api.get(path, **query)
    second = api.get(path, **query, cursor=first["next"])
    assert (first["items"] + second["items"], second["next"]) == (last_day, None)

    assert api.get(path, to="2020-01-01")["items"] == api.get("stations/SBGR/watch")["items"] == []
    assert api.request("GET", "stations/NONE/watch").status == 404
    assert api.request("GET", f"{path}?threshold=-1").status == 400
