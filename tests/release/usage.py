"""An installation used in every way that leaves data, through its commands and its API alone."""

import json
import logging
import shlex
from collections import defaultdict
from contextlib import ExitStack, chdir, contextmanager
from datetime import UTC, datetime, timedelta

from click.testing import CliRunner

from tests.release import inputs
from tests.support.feed_server import FeedServer
from tests.support.receiver import Receiver
from tests.support.service import Windstream, eventually
from windstream.cli import windstream

SIGNED = f"--who ops --why {shlex.quote(inputs.AWKWARD)}"
_RULINGS = (
    f"review accept SBGR 2024-03-06T03:00 --candidate 1 {SIGNED}",
    f"review correct SBGR 2024-03-06T06:00 --speed 4 {SIGNED}",
    f"review reject SBGR 2024-03-06T08:00 {SIGNED}",
    f"review reject SBGR 2024-03-06T10:00 {SIGNED}",
    f"review undo SBGR 2024-03-06T10:00 {SIGNED}",
    f"review overrule SBGR 2024-03-06T12:00 --verdict synoptic {SIGNED}",
    f"review confirm SBGR 2024-03-06T20:00 {SIGNED}",
    "stations set SBGR --name 'Guarulhos, pátio 2' --altitude 751",
    "stations set ROOF --name Roof --latitude -23.55 --longitude -46.73",
    f"health A001 --exclude --from 2024-03-01 --to 2024-03-06 {SIGNED} --json",
    f"health A001 --keep --from 2024-03-07 {SIGNED} --json",
    f"health A001 --undo --from 2024-03-07 {SIGNED} --json",
    f"exposure set A001 --from 2000-01-01 --height 6 --terrain III --anemometer sonic {SIGNED} --json",
    f"exposure set A001 --from 2020-01-01 --height 10 --gust-duration 3 {SIGNED} --json",
    f"exposure set A001 --from 2022-01-01 --clear {SIGNED} --json",
    f"exposure remove A001 --from 2022-01-01 {SIGNED} --json",
)


class InProcess(Windstream):
    """Today's code, with commands run in this process, which saves a second on each."""

    def run(self, *arguments, check=True):
        variables = {name: text for name, text in self.environment.items() if name.startswith("WINDSTREAM_")}
        words = [*map(str, arguments)]
        root = logging.getLogger()
        handlers, level = root.handlers[:], root.level
        try:
            with chdir(self.folder):
                result = CliRunner(env=variables).invoke(windstream, words, catch_exceptions=not check)
        finally:  # commands set up logging as if the process were theirs
            logging.disable(logging.NOTSET)
            root.handlers[:] = handlers
            root.setLevel(level)
        assert not check or result.exit_code == 0, f"windstream {shlex.join(words)}: {result.output}"
        return result


class Usage:
    """It keeps what each command printed as JSON, and what each alert channel was sent."""

    def __init__(self, installation, database_url, channels, feeds):
        self.installation, self.database_url = installation, database_url
        self.channels, self.feeds = channels, feeds
        self.openapi = None
        self.printed = defaultdict(list)

    def run(self, line, check=True):
        words = shlex.split(line)
        output = self.installation.run(*words, check=check).stdout
        if "--json" not in words:
            return None
        rows = [json.loads(row) for row in output.splitlines()]
        self.printed[line] += rows
        return rows

    def fill(self):
        """Leave some of everything that is kept for good, but fit history, which needs years of reports."""
        self.run(f"import {' '.join(inputs.write_samples(self.installation.folder))} --jobs 1 --json")
        with self.installation.start() as service:
            service.post("/api/v1/reports", inputs.own_reports())
            self._raise_alerts(service)
            self.openapi = service.get("/api/v1/openapi.json")
        for line in _RULINGS:
            self.run(line)

    def add_history(self, stations):
        """Fit some stations, and the first again with some days left out."""
        self.run(
            f"import {' '.join(inputs.write_history(self.installation.folder, stations))} --jobs 1 --json"
        )
        self.run(f"health {stations[0]} --exclude --from 2019-02-01 --to 2019-02-20 {SIGNED} --json")

    def _raise_alerts(self, service):
        now = datetime.now(UTC) - timedelta(minutes=10)  # only a recent gust alerts
        self.run(f"alerts silence --station SBCT --for 2h {SIGNED} --json")
        [mistaken] = self.run(f"alerts silence --kind feed_down --for 1h {SIGNED} --json")
        self.run(f"alerts unsilence {mistaken['id']} --json")
        service.post("/api/v1/reports", inputs.live_reports("SBCT", now, 42))
        service.post("/api/v1/reports", inputs.live_reports("SBPA", now, 44))
        self.channels["webhook"].wait_for(1)
        service.post("/api/v1/reports", inputs.squall("SBPA", now + timedelta(minutes=1), 60))
        alert = self.channels["webhook"].wait_for(2)[-1]["id"]
        eventually(lambda: all(each.requests for each in self.channels.values()), what="every channel")
        eventually(lambda: service.get("/api/v1/deliveries/failed")["items"], what="a failed delivery")
        eventually(lambda: service.get("/api/v1/status")["feeds"], what="a feed")
        self.run(f"alerts acknowledge {alert} {SIGNED} --json")


@contextmanager
def using(kind, folder, database_url):
    """A `Usage` of a new installation of this kind, whose feeds and channels are all on loopback."""
    with ExitStack() as stack:
        feeds = stack.enter_context(FeedServer())
        feeds.answer("/", [])
        receivers = {"webhook": Receiver(), "alertmanager": Receiver(), "broken": Receiver(lambda _: 500)}
        channels = {name: {"url": stack.enter_context(each).url} for name, each in receivers.items()}
        channels["alertmanager"]["type"] = "alertmanager"
        installation = kind(folder, database_url=database_url, alerts__channels=channels)
        installation.environment |= feeds.variables("awc", awc={"interval_s": 60, "stations": ["SBPA"]})
        yield Usage(installation, database_url, receivers, feeds)
