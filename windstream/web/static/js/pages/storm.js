// One storm: its figures, its replay and its gales.

import { address, get, path } from "../api.js";
import { h } from "../dom.js";
import { HOUR, MISSING, compass, date, dateTime, measure, number, speedNumber, zonedTime } from "../format.js";
import { t } from "../language.js";
import { stormReplay } from "../map/replay.js";
import { badge, estimateSign, eventHref, gustText, stationLabel, verdictBadge, verdictMark } from "../parts/labels.js";
import { downloadLink, empty, pageHeading, panel, table, tile } from "../parts/panels.js";
import { preferences } from "../preferences.js";

export const stormHref = (id) => path`#/storms/${id}`;
export const topGust = (storm) => ({ gust_ms: storm.top_gust_ms, estimated: storm.top_estimated });
export const duration = ({ start, end }) => measure((Date.parse(end) - Date.parse(start)) / HOUR, 1, "h");

export function motion({ towards_deg, speed_ms }) {
  if (speed_ms === null) return MISSING;
  return t("to the {point} at {speed}", { point: compass(towards_deg), speed: travelSpeed(speed_ms) });
}

const travelSpeed = (speedMs) => measure(3.6 * speedMs, 0, "km/h");
const footprintPath = (id) => path`storms/${id}/footprint.geojson`;

export function stormPage(view, { id }) {
  view.setTitle(t("Storm"));
  let shown = null;
  return view.live({
    when: (change) => change.events_at?.length > 0,
    async load() {
      const storm = await get(path`storms/${id}`).catch((error) => {
        if (error.status !== 404) throw error;
      });
      if (!storm) return null;
      if (JSON.stringify(storm) === JSON.stringify(shown?.storm)) return shown; // let the replay play on
      const [replay, footprint] = await Promise.all([get(path`storms/${id}/replay`), get(footprintPath(id))]);
      shown = { storm, replay, area: footprint.features[0].geometry };
      return shown;
    },
    draw: (data) => (data ? draw(view.part(), data) : gone()),
  });
}

function gone() {
  return empty(
    t("There is no such storm."),
    t("Its gusts may have been corrected, or found suspect."),
    " ",
    h("a", { href: "#/storms" }, t("Storms")),
  );
}

function draw(view, { storm, replay, area }) {
  const player = panel({ title: t("Replay"), span: 8, name: "replay" }, stormReplay(view, storm, replay, area));
  return [
    pageHeading({
      above: h("a", { href: "#/storms" }, t("Storms")),
      title: [t("Storm of {date}", { date: date(storm.start) }), " ", verdictBadge({ verdict: storm.type })],
      below: `${zonedTime(storm.start)} – ${zonedTime(storm.end)}`,
      tools: downloadLink(t("Footprint (GeoJSON)"), address(footprintPath(storm.id))),
    }),
    h("div.tiles", tiles(storm)),
    h("div.grid", player, panel({ title: t("Gales"), span: 4, name: "gales" }, galeTable(storm.gales))),
  ];
}

function tiles(storm) {
  const top = storm.gales.find((gale) => gale.station === storm.top_station);
  const isFixed = storm.speed_ms !== null;
  return [
    tile(t("Top gust"), estimateSign(topGust(storm)) + speedNumber(storm.top_gust_ms), {
      unit: preferences.unit,
      note: stationLabel(top),
    }),
    tile(t("Stations hit"), number(storm.stations.length), {
      note: storm.routine && t("they have such gusts most weeks"),
    }),
    tile(t("Duration"), duration(storm), { note: t("from the first peak gust to the last") }),
    tile(t("Motion"), isFixed ? travelSpeed(storm.speed_ms) : MISSING, {
      note: isFixed
        ? t("to the {point} ({degrees}°)", { point: compass(storm.towards_deg), degrees: storm.towards_deg })
        : t("the stations do not fix it"),
    }),
  ];
}

function galeTable(gales) {
  const gust = (gale) => h("span.verdict", { "data-verdict": gale.verdict }, verdictMark(gale.verdict), gustText(gale));
  return table(
    [
      {
        title: t("Station"),
        cell: (gale) => [
          h("a", { href: eventHref(gale) }, stationLabel(gale)),
          h("small.muted", dateTime(gale.time), gale.routine && [" ", badge(t("routine"))]),
        ],
      },
      { title: t("Gust"), numeric: true, cell: gust },
    ],
    gales,
  );
}
