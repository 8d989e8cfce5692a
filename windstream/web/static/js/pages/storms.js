// The list of storms.

import { get } from "../api.js";
import { h } from "../dom.js";
import { MINUTE, number, zonedTime } from "../format.js";
import { t } from "../language.js";
import { field } from "../parts/forms.js";
import { badge, gustText, named, stationLink, verdictBadge } from "../parts/labels.js";
import { empty, pageHeading, panel, segments, table } from "../parts/panels.js";
import { duration, motion, stormHref, topGust } from "./storm.js";

const LEAST_STATIONS = ["1", "3", "10"];

export function stormsPage(view) {
  const least = () => LEAST_STATIONS.find((count) => count === view.query.get("stations")) ?? LEAST_STATIONS[0];
  const storms = view.live({
    when: (change) => change.events_at?.length > 0,
    everyMs: MINUTE,
    async load() {
      const { items, next } = await get("storms", { min_stations: least(), to: view.query.get("to") });
      return { rows: await named(items.map((storm) => ({ ...storm, station: storm.top_station }))), next };
    },
    draw: ({ rows, next }) => [
      rows.length ? stormTable(rows) : empty(t("There are no such storms.")),
      next && h("div.tools.foot", h("a.button", { href: olderHref(rows.at(-1), least()) }, t("Older storms"))),
    ],
  });
  const choose = (name, value) => {
    view.remember(name, value || null);
    storms.refresh();
  };
  const tools = [
    field(
      t("Up to"),
      h("input", {
        type: "date",
        value: view.query.get("to")?.slice(0, 10),
        onchange: ({ target }) => choose("to", target.value),
      }),
    ),
    segments(
      t("Stations hit"),
      LEAST_STATIONS.map((count) => [count, count === "1" ? t("All") : t("{count}+ stations", { count })]),
      least(),
      (count) => choose("stations", count),
    ),
  ];
  return [
    pageHeading({ title: t("Storms"), below: t("Gales that are close in space and time, linked into one.") }),
    panel({ title: t("Newest first"), tools: h("div.tools.filters", tools) }, storms),
  ];
}

const olderHref = ({ start }, stations) => `#/storms?${new URLSearchParams({ to: start, stations })}`;

function stormTable(rows) {
  return table(
    [
      { title: t("Start"), cell: (row) => h("a", { href: stormHref(row.id) }, zonedTime(row.start)) },
      { title: t("Duration"), numeric: true, cell: duration },
      { title: t("Stations hit"), numeric: true, cell: (row) => number(row.stations.length) },
      { title: t("Top gust"), numeric: true, cell: (row) => gustText(topGust(row)) },
      { title: t("Station"), cell: stationLink },
      {
        title: t("Type"),
        cell: (row) => [verdictBadge({ verdict: row.type }), row.routine && [" ", badge(t("routine"))]],
      },
      { title: t("Motion"), cell: motion },
    ],
    rows,
  );
}
