// The health of the whole network: which anemometers are failing now, since when, and on what evidence.

import { get } from "../api.js";
import { h } from "../dom.js";
import { MINUTE, date, day, number } from "../format.js";
import { sentence, t, term } from "../language.js";
import { badge, stationLink } from "../parts/labels.js";
import { empty, pageHeading, panel, tile } from "../parts/panels.js";

export function healthPage(view) {
  return [
    pageHeading({
      title: t("Network health"),
      below: t("The faults that had not ended at each station's last report."),
    }),
    view.live({ load: () => get("health"), when: (change) => change.kind === "fits", everyMs: 5 * MINUTE, draw }),
  ];
}

function draw({ stations, reporting, failing, waiting, failures }) {
  if (!stations) return empty(t("No station has reported yet."));
  const [live, silent] = [true, false].map((state) => failures.filter((each) => each.reporting === state));
  const losing = new Set(failures.filter((each) => each.excludes === "speeds").map((each) => each.station));
  return [
    h(
      "div.tiles",
      tile(t("Stations"), number(stations), {
        note: t("{count} reported in the last two days", { count: number(reporting) }),
      }),
      tile(t("With a fault"), number(failing), { tone: failing ? "warning" : "good" }),
      tile(t("Losing storms"), number(losing.size), {
        tone: losing.size ? "severe" : "good",
        note: t("their time does not enter the fits"),
      }),
      tile(t("Waiting to be judged"), number(waiting), { note: t("they have new data") }),
    ),
    h(
      "div.grid",
      section(t("Failing now"), live, t("No station that still reports has a fault.")),
      silent.length > 0 && section(t("Failing when they fell silent"), silent),
    ),
  ];
}

function section(title, failures, nothing) {
  return panel(
    { title, tools: badge(number(failures.length)) },
    failures.length ? h("ul.rows", failures.map(failureRow)) : empty(nothing),
  );
}

function failureRow(failure) {
  const cost = {
    speeds: badge(t("Storms are lost"), "severe"),
    means: badge(t("Storms still count"), "warning"),
    directions: badge(t("Directions excluded"), "warning"),
  }[failure.excludes];
  return h(
    "li",
    h("p.spread", stationLink(failure), cost),
    h(
      "p.facts",
      h("b.opening", term(failure.fault)),
      h("span", t("since {day}", { day: day(failure.since) })),
      !failure.reporting && h("span.muted", t("last report {day}", { day: date(failure.last_report) })),
    ),
    h("p.prose.opening", sentence(failure.reason)),
  );
}
