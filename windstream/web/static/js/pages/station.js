// One station: its weather, its storms, its return levels and its health.

import { address, get, list, path } from "../api.js";
import { windRose } from "../charts/rose.js";
import { timeline } from "../charts/timeline.js";
import { h } from "../dom.js";
import {
  DAY,
  HOUR,
  ago,
  dateTime,
  direction,
  iso,
  measure,
  now,
  number,
  returnPeriod,
  speedNumber,
  zoneName,
} from "../format.js";
import { t, term } from "../language.js";
import { isStale } from "../map/winds.js";
import { loadTimeline } from "../parts/evidence.js";
import { fitPanels } from "../parts/fits.js";
import { healthPanel } from "../parts/health.js";
import { eventHref, gustText, stationLink, verdictBadge } from "../parts/labels.js";
import { landCoverPanel } from "../parts/landcover.js";
import { downloadLink, empty, pageHeading, panel, segments, table, tile } from "../parts/panels.js";
import { preferences } from "../preferences.js";
import { concerning } from "../view.js";

const SPANS_DAYS = [1, 3, 7, 30, 365];
const EVENTS_SHOWN = 10;

export function stationPage(view, { station }) {
  const id = station.toUpperCase();
  view.setTitle(id);
  return view.live({
    when: concerning(id, "observations"),
    // Without the times of its record, so that the page is built anew only when its first report comes.
    async load() {
      const { first_time, last_time, ...described } = await get(path`stations/${id}`);
      return { ...described, hasData: last_time !== null };
    },
    draw: (described) => [heading(described), described.hasData ? body(view.part(), described) : noData(id)],
  });
}

function heading({ id, name, network, state, country, latitude, longitude, altitude_m, hasData }) {
  const degrees = (angle, positive, negative) =>
    `${number(Math.abs(angle), 2)}°\u00a0${angle < 0 ? negative : positive}`;
  const [north, , east, , south, , west] = t("N NE E SE S SW W NW").split(" ");
  const position =
    latitude !== null && `${degrees(latitude, north, south)}, ${degrees(longitude, east, west)}`;
  const facts = [
    [state, country].filter(Boolean).join(", "),
    position,
    altitude_m !== null && measure(altitude_m, 0, "m"),
  ];
  return pageHeading({
    above: [
      id,
      network && ` · ${["inmet", "asos", "synop"].includes(network) ? network.toUpperCase() : term(network)}`,
    ],
    title: name ?? id,
    below: facts.filter(Boolean).join(" · "),
    tools: hasData && [
      downloadLink(t("Observations"), address(path`stations/${id}/observations.csv`)),
      downloadLink(t("Events"), address("events.csv", { station: id })),
      downloadLink(t("Return levels"), address(path`stations/${id}/fits.csv`)),
      downloadLink(t("Full report"), address(path`stations/${id}/report`)),
    ],
  });
}

function noData(id) {
  const advice = [
    t("Its reports will appear here as they come. To fetch its history, run"),
    " ",
    h("code", `windstream backfill ${id}`),
  ];
  return h("section.panel", empty(t("This station has no observations yet."), advice));
}

function body(view, { id, neighbours }) {
  const when = concerning(id, "observations");
  const latest = view.live({
    when,
    load: () => list(path`stations/${id}/observations`, { limit: 1, to: iso(now() + HOUR) }),
    draw: latestTiles,
  });
  const rose = view.live({ load: () => get(path`stations/${id}/rose`), everyMs: HOUR, draw: windRose });
  const [levels, history] = fitPanels(view, id);
  return [
    latest,
    h(
      "div.grid",
      weatherPanel(view, id, when),
      panel({ title: t("Wind rose"), span: 4 }, rose),
      levels,
      eventsPanel(view, id),
      history,
      healthPanel(view, id),
      panel({ title: t("Neighbours"), span: 4 }, neighbourTable(neighbours)),
      landCoverPanel(view, id),
    ),
  ];
}

function latestTiles([last]) {
  if (!last) return null;
  const { unit } = preferences;
  const doubt = last.quality === "good" ? {} : { tone: "warning", note: term(last.quality) };
  const gust = last.gust_ms === null ? last.peak_ms : Math.max(last.gust_ms, last.peak_ms);
  return h(
    "div.tiles",
    tile(t("Gust"), speedNumber(gust), { unit, note: gust === null && t("none reported"), ...doubt }),
    tile(t("Mean wind"), speedNumber(last.speed_ms), { unit, note: direction(last.direction_deg), ...doubt }),
    tile(t("Temperature"), number(last.temperature_c, 1), {
      unit: "°C",
      note: last.weather.map(term).join(", "),
    }),
    tile(t("Pressure"), number(last.pressure_hpa, 1), { unit: "hPa" }),
    tile(
      t("Last report"),
      ago(last.time),
      isStale(last)
        ? { tone: "warning", note: t("Stale") }
        : { note: `${dateTime(last.time)} ${zoneName(last.time)}` },
    ),
  );
}

function weatherPanel(view, id, when) {
  let days = SPANS_DAYS.find((each) => String(each) === view.query.get("days")) ?? 3;
  let end = null; // null follows the latest report
  let shownEnd = now();
  const chart = view.live({
    when: (change) => end === null && when(change),
    async load() {
      const { last_time } = await get(path`stations/${id}`);
      const latest = Math.min(Date.parse(last_time), now() + HOUR);
      if (end >= latest) end = null;
      shownEnd = end ?? latest;
      return loadTimeline(id, shownEnd - days * DAY, shownEnd);
    },
    draw: timeline,
  });
  const move = (steps) => {
    end = shownEnd += steps * days * DAY;
    chart.refresh();
  };
  const choose = (chosen) => {
    days = chosen;
    view.remember("days", days);
    chart.refresh();
  };
  const labels = SPANS_DAYS.map((each) => [each, each === 365 ? t("1 y") : `${each} d`]);
  const arrow = (sign, label, steps) =>
    h("button.button", { "aria-label": label, title: label, onclick: () => move(steps) }, sign);
  const tools = h(
    "div.tools",
    arrow("‹", t("Earlier"), -1),
    arrow("›", t("Later"), 1),
    segments(t("Period"), labels, days, choose),
  );
  return panel({ title: t("Wind and weather"), span: 8, tools }, chart);
}

function eventsPanel(view, station) {
  let order = "strongest";
  const columns = [
    {
      title: `${t("Time")} (${zoneName()})`,
      cell: (event) => h("a", { href: eventHref(event) }, dateTime(event.time)),
    },
    { title: t("Gust"), numeric: true, cell: gustText },
    { title: t("Verdict"), cell: verdictBadge },
    { title: t("Return period"), numeric: true, cell: (event) => returnPeriod(event.return_period_years) },
  ];
  const events = view.live({
    when: concerning(station, "observations", "fits"),
    load: () => list("events", { station, order, limit: EVENTS_SHOWN }),
    draw: (found) => (found.length ? table(columns, found) : empty(t("No gust event yet."))),
  });
  const choose = (chosen) => {
    order = chosen;
    events.refresh();
  };
  const tools = segments(
    t("Order"),
    [
      ["strongest", t("Strongest")],
      ["newest", t("Newest")],
    ],
    order,
    choose,
  );
  return panel({ title: t("Events"), span: 6, tools }, events);
}

function neighbourTable(neighbours) {
  if (!neighbours.length) return empty(t("No station nearby has reported."));
  const distance = { title: t("Distance"), numeric: true, cell: (row) => measure(row.distance_km, 0, "km") };
  return table([{ title: t("Station"), cell: stationLink }, distance], neighbours);
}
