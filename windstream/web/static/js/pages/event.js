// One gust event, with all that its verdict rests on.

import { get, path } from "../api.js";
import { h } from "../dom.js";
import {
  MISSING,
  direction,
  measure,
  number,
  returnPeriod,
  speed,
  speedNumber,
  zonedTime,
} from "../format.js";
import { t, term } from "../language.js";
import { decisionList, eventButtons } from "../parts/decisions.js";
import { loadSurroundings, surroundingsPanel, versionsPanel } from "../parts/evidence.js";
import {
  badge,
  isEstimate,
  leftOutReason,
  named,
  observationHref,
  reasonList,
  stationLink,
  verdictBadge,
} from "../parts/labels.js";
import { empty, pageHeading, panel, table, tile } from "../parts/panels.js";
import { preferences } from "../preferences.js";
import { concerning } from "../view.js";
import { stormHref } from "./storm.js";

export function eventPage(view, { station, time }) {
  view.setTitle(`${station} ${t("Event")}`);
  return view.live({
    when: concerning(station.toUpperCase(), "observations", "fits"),
    async load() {
      const found = await get(path`events/${station}/${time}`).catch((error) => {
        if (error.status !== 404) throw error;
      });
      if (!found) return null;
      const [[event, ...neighbours], surroundings] = await Promise.all([
        named([found, ...found.neighbours]),
        loadSurroundings(station, found.time),
      ]);
      return { event, neighbours, surroundings };
    },
    draw: (data) => (data ? draw(data) : gone(station, time)),
  });
}

function gone(station, time) {
  return empty(
    t("There is no event at this time."),
    t("A stronger gust of the same storm, or a correction, may have replaced it."),
    " ",
    h("a", { href: observationHref({ station, time }) }, t("See the observation")),
  );
}

function draw({ event, neighbours, surroundings }) {
  const report = h(
    "a",
    { href: observationHref({ station: event.station, time: event.report_time }) },
    t("See the observation"),
  );
  const gust = { speed: speed(event.gust_ms) };
  const title = isEstimate(event) ? t("Estimated gust of {speed}", gust) : t("Gust of {speed}", gust);
  const flags = surroundings.series.points.find((point) => point.time === event.report_time)?.flags ?? [];
  return [
    pageHeading({
      above: stationLink(event),
      title: [title, " ", verdictBadge(event)],
      below: h(
        "span.badges",
        zonedTime(event.time),
        !event.counted && badge(`${t("Not in the fits")}: ${leftOutReason(event.why_not_counted)}`, "warning"),
        flags.map((flag) => badge(term(flag), "warning")),
      ),
      tools: [
        event.storm && h("a.button", { href: stormHref(event.storm) }, t("Replay its storm")),
        eventButtons(event),
      ],
    }),
    h("div.tiles", tiles(event)),
    h(
      "div.grid",
      surroundingsPanel(surroundings, event.report_time, 8),
      h(
        "div.stack",
        { "data-span": 4 },
        panel({ title: t("Why this verdict") }, reasonList(event.reasons)),
        panel({ title: t("Decisions") }, decisionList(event.decisions)),
      ),
      panel({ title: t("Neighbours") }, neighbourTable(neighbours)),
      versionsPanel(event.versions, report),
    ),
  ];
}

function tiles({ gust_ms, direction_deg, return_period_years, verdict, features }) {
  const feature = (name) => features[name] ?? null;
  const times = (ratio) => (ratio === null ? MISSING : `${number(ratio, 1)}×`);
  const thunder =
    feature("thunder") === null
      ? t("thunder unknown")
      : features.thunder
        ? t("with thunder")
        : t("no thunder");
  const noPeriod = verdict === "suspect" ? t("none for a suspect gust") : t("the station has no fit yet");
  return [
    tile(features.peak_kind === "equivalent" ? t("Equivalent gust") : t("Gust"), speedNumber(gust_ms), {
      unit: preferences.unit,
      note: direction(direction_deg),
    }),
    tile(t("Return period"), returnPeriod(return_period_years), {
      note: return_period_years === null ? noPeriod : t("by the last stored fit"),
    }),
    tile(t("Over the 3 h before"), times(feature("rg_before_3h")), {
      note: t("over the 3 h after: {ratio}", { ratio: times(feature("rg_after_3h")) }),
    }),
    tile(t("Temperature change"), number(feature("temperature_drop_c"), 1), { unit: "°C", note: thunder }),
    tile(t("Pressure rise"), number(feature("pressure_rise_hpa"), 1), {
      unit: "hPa",
      note: t("rain: {amount}", { amount: measure(feature("rain_mm"), 1, "mm") }),
    }),
  ];
}

function neighbourTable(neighbours) {
  if (!neighbours.length) return empty(t("No station nearby reported at the time."));
  const columns = [
    { title: t("Station"), cell: stationLink },
    { title: t("Distance"), numeric: true, cell: (row) => measure(row.distance_km, 0, "km") },
    { title: t("Height difference"), numeric: true, cell: (row) => measure(row.height_difference_m, 0, "m") },
    {
      title: t("Top gust within 1 h"),
      numeric: true,
      cell: (row) => [row.thunder && [badge(t("thunder")), " "], speed(row.gust_ms)],
    },
    { title: t("Within 3 h"), numeric: true, cell: (row) => speed(row.gust_3h_ms) },
    { title: t("Usual monthly peak"), numeric: true, cell: (row) => speed(row.usual_peak_ms) },
    { title: t("Share of its peak"), numeric: true, cell: shareOfPeak },
  ];
  return [
    table(columns, neighbours),
    h(
      "p.muted.padded",
      t("The share is the top gust within 3 h over the usual monthly peak."),
      " ",
      t("Quiet neighbours count against a gale of hours, but a downburst can miss them all."),
    ),
  ];
}

function shareOfPeak({ gust_3h_ms, usual_peak_ms }) {
  return gust_3h_ms === null || !usual_peak_ms ? MISSING : `${number((100 * gust_3h_ms) / usual_peak_ms)}%`;
}
