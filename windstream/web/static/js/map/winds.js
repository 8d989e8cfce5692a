// The map of each station's latest wind: now, or at a moment of a replay.

import { fill, h } from "../dom.js";
import { HOUR, ago, direction, inUnit, now, number, speed } from "../format.js";
import { t } from "../language.js";
import { stationHref, stationLabel, verdictMark } from "../parts/labels.js";
import { empty } from "../parts/panels.js";
import { reportingCount, siteHref, stateBadge } from "../parts/sites.js";
import { preferences } from "../preferences.js";
import { MapCanvas } from "./canvas.js";
import { project } from "./outlines.js";
import { drawSiteNames, drawSites, projectedSite, siteAt } from "./sites.js";

/** Each is lighter than the one before, so their order shows with any colour vision. */
export const SPEED_COLOURS = ["#48688f", "#6f83d8", "#bc85e0", "#ff8f9a", "#ffbb55", "#fff27a"];

const CLASS_MS = 5;
const STALE_AFTER = 3 * HOUR; // hourly stations often arrive an hour or two late
const SITE_SPAN = 1; // in the world's units
const PICK_PX = 14;
const CROWD = 400; // more stations than this in sight get smaller marks, and no direction
const LABEL_AREA_PX = 14_000;
const INK = {
  sea: "#0a111a",
  text: "#e8eef6",
  muted: "#93a4b8",
  stale: "#6b7b8f",
  suspect: "#e58fc0",
  alert: "#ffffff",
};

export const isStale = ({ time }) => now() - Date.parse(time) > STALE_AFTER;
/** The gust, or the mean wind of a report that has none. */
export const windOf = (wind) => wind.gust_ms ?? wind.speed_ms;

/**
 * `ringed` is the legend's word for the stations with a ring. `isOld(wind)` says whether a wind is stale, and
 * `when(time)` words its time. `drawBelow(context, map)` paints under the stations. With `framesSites`, the map
 * keeps its sites in sight, and not every station.
 */
export function windMap(
  view,
  { label = t("Latest gusts"), ringed = t("Alert"), isOld = isStale, when = ago, drawBelow, framesSites } = {},
) {
  let marks = [];
  let sites = [];
  let painter;
  let inSight = [];
  let alerted = new Set();
  const notice = h("div.map-notice");
  const layer = {
    draw(context, map) {
      painter = context;
      drawBelow?.(context, map);
      drawSites(context, map, sites);
      inSight = marks.filter((mark) => {
        const { x, y } = (mark.pixel = map.toScreen(mark));
        return x > -PICK_PX && x < map.width + PICK_PX && y > -PICK_PX && y < map.height + PICK_PX;
      });
      const size = Math.max(0.45, Math.min(1.15, Math.sqrt((map.width * map.height) / inSight.length) / 45));
      drawMarks(context, inSight, size);
      drawRings(
        context,
        inSight.filter((mark) => alerted.has(mark.wind.station)),
        size,
      );
      const siteNames = drawSiteNames(context, map, sites);
      const around = (mark) => (alerted.has(mark.wind.station) ? ringRadius : radiusOf)(mark, size);
      return [
        ...drawLabels(context, inSight, size, alerted, map, siteNames),
        ...inSight.map((mark) => ({
          left: mark.pixel.x - around(mark),
          right: mark.pixel.x + around(mark),
          y: mark.pixel.y,
        })),
      ];
    },
    pick(x, y) {
      const distance = ({ pixel }) => Math.hypot(pixel.x - x, pixel.y - y);
      const [mark] = inSight
        .filter((each) => distance(each) < PICK_PX)
        .sort((a, b) => distance(a) - distance(b));
      if (mark) return { href: stationHref(mark.wind.station), content: described(mark.wind, isOld, when) };
      const site = painter && siteAt(painter, map, sites, x, y);
      return site && { href: siteHref(site.name), content: describedSite(site) };
    },
  };
  const map = new MapCanvas(layer, { label, signal: view.signal });
  map.keepPlace(view);
  map.element.append(notice);
  const frame = () => {
    if (framesSites && sites.length) map.frame(sites.flatMap((site) => site.corners), SITE_SPAN);
    else map.frame(marks);
    map.redraw();
  };
  const ring = (stations) => {
    alerted = stations;
    map.redraw();
  };
  return {
    element: [map.element, legend(ringed)],
    ring,
    showWinds(winds) {
      marks = winds.filter((wind) => wind.latitude !== null).map((wind) => markOf(wind, isOld));
      marks.sort((a, b) => a.rank - b.rank);
      frame();
      fill(notice, !framesSites && noticeOf(winds.length, marks.length));
    },
    showSites(worstFirst) {
      sites = worstFirst.map(projectedSite);
      frame();
    },
    showAlerts(alerts) {
      ring(new Set(alerts.filter((alert) => alert.gust_ms !== null).map((alert) => alert.station)));
    },
  };
}

function markOf(wind, isOld) {
  const speedMs = windOf(wind);
  const kind = isOld(wind) || speedMs === null ? "stale" : wind.suspect ? "suspect" : "fresh";
  const level = Math.max(0, Math.min(SPEED_COLOURS.length - 1, Math.floor(speedMs / CLASS_MS)));
  return {
    ...project(wind.latitude, wind.longitude),
    wind,
    kind,
    level,
    rank: kind === "stale" ? -1 : speedMs,
  };
}

const radiusOf = (mark, size) => size * (mark.kind === "fresh" ? 3.6 + 1.1 * mark.level : 4.2);

/** The weakest first, so that no strong gust is hidden. */
function drawMarks(context, marks, size) {
  const withDirection = marks.length <= CROWD;
  for (const mark of marks) {
    const { x, y } = mark.pixel;
    const radius = radiusOf(mark, size);
    context.beginPath();
    if (mark.kind === "suspect") {
      const arm = Math.max(3, radius);
      for (const side of [-arm, arm]) {
        context.moveTo(x - arm, y - side);
        context.lineTo(x + arm, y + side);
      }
      Object.assign(context, { strokeStyle: INK.suspect, lineWidth: 2.4 }).stroke();
      continue;
    }
    context.arc(x, y, radius, 0, 2 * Math.PI);
    if (mark.kind === "stale") {
      Object.assign(context, { strokeStyle: INK.stale, lineWidth: 1 }).stroke();
      continue;
    }
    context.fillStyle = SPEED_COLOURS[mark.level];
    context.fill();
    if (withDirection && mark.wind.direction_deg !== null && mark.wind.speed_ms > 0)
      drawPointer(context, mark, radius);
  }
}

/** A tip on the side that the wind blows towards. */
function drawPointer(context, { pixel, wind }, radius) {
  const downwind = ((wind.direction_deg + 90) * Math.PI) / 180;
  context.beginPath();
  for (const [turn, reach] of [
    [-1.15, 1],
    [0, 2.4],
    [1.15, 1],
  ]) {
    context.lineTo(
      pixel.x + reach * radius * Math.cos(downwind + turn),
      pixel.y + reach * radius * Math.sin(downwind + turn),
    );
  }
  context.fill();
}

function drawRings(context, marks, size) {
  Object.assign(context, { strokeStyle: INK.alert, lineWidth: 1.5, fillStyle: "#ffffff14" });
  for (const mark of marks) {
    context.beginPath();
    context.arc(mark.pixel.x, mark.pixel.y, ringRadius(mark, size), 0, 2 * Math.PI);
    context.fill();
    context.stroke();
  }
}

const ringRadius = (mark, size) => radiusOf(mark, size) + 9 * size;

/** Label the strongest, as far as there is room. Returns the boxes that are taken. */
function drawLabels(context, marks, size, alerted, { width, height }, reserved) {
  const font = getComputedStyle(context.canvas).fontFamily;
  const most = (width * height) / (marks.length > CROWD ? 4 * LABEL_AREA_PX : LABEL_AREA_PX);
  const strongest = marks
    .filter((mark) => mark.kind !== "stale")
    .slice(-Math.ceil(2 * most))
    .reverse();
  const taken = strongest.map(({ pixel }) => ({
    left: pixel.x - 4,
    right: pixel.x + 4,
    y: pixel.y,
    reach: 11,
  }));
  taken.push(...reserved);
  const isFree = (box) =>
    box.left > 0 &&
    box.right < width &&
    !taken.some(
      (other) => box.left < other.right && box.right > other.left && Math.abs(box.y - other.y) < other.reach,
    );
  Object.assign(context, { textBaseline: "middle", lineJoin: "round", lineWidth: 3, strokeStyle: INK.sea });
  for (const [place, mark] of strongest.entries()) {
    const isAlerted = alerted.has(mark.wind.station);
    if (place >= most && !isAlerted) continue;
    const stands = isAlerted || mark.level >= 3;
    const text = `${mark.wind.station} · ${number(inUnit(windOf(mark.wind)))}${mark.kind === "suspect" ? "?" : ""}`;
    context.font = `${stands ? "700 13px" : "11px"} ${font}`;
    const length = context.measureText(text).width;
    const gap = 5 + (isAlerted ? ringRadius(mark, size) : 1.6 * radiusOf(mark, size));
    const sides = [mark.pixel.x + gap, mark.pixel.x - gap - length].map((left) => ({
      left,
      right: left + length,
      y: mark.pixel.y,
      reach: 14,
    }));
    const box = sides.find(isFree) ?? (place === 0 ? sides[sides[0].right < width ? 0 : 1] : null);
    if (!box) continue;
    taken.push(box);
    context.fillStyle = mark.kind === "suspect" ? INK.suspect : stands ? INK.text : INK.muted;
    context.strokeText(text, box.left, box.y);
    context.fillText(text, box.left, box.y);
  }
  return taken;
}

function described(wind, isOld, when) {
  const rows = [
    [wind.estimated ? t("Equivalent gust") : t("Gust"), speed(wind.gust_ms)],
    [t("Mean wind"), speed(wind.speed_ms)],
    [t("Direction"), direction(wind.direction_deg)],
  ];
  const doubts = [isOld(wind) && t("Stale"), wind.suspect && t("Not trusted")].filter(Boolean);
  return [
    stationLabel(wind),
    h(
      "dl",
      rows.map(([label, value]) => [h("dt", label), h("dd", value)]),
    ),
    h(
      "p.facts",
      when(wind.time),
      doubts.map((doubt) => h("span.flagged", doubt)),
    ),
  ];
}

function describedSite(site) {
  return [h("b", site.name), h("p.facts", stateBadge(site.state), reportingCount(site))];
}

function noticeOf(reporting, placed) {
  if (!reporting)
    return empty(
      t("No station has reported yet."),
      t("Stations appear as their reports come. To look around meanwhile, run “windstream demo”."),
    );
  return (
    reporting > placed &&
    h("small.muted", t("With no position, so not on the map: {count}", { count: number(reporting - placed) }))
  );
}

function legend(ringed) {
  const step = (colour, level) =>
    h(
      "span",
      { style: { "border-color": colour } },
      `${number(inUnit(level * CLASS_MS))}${level === SPEED_COLOURS.length - 1 ? "+" : ""}`,
    );
  return h(
    "p.legend.map-legend",
    h("span", t("Latest gust, or else mean wind ({unit})", { unit: preferences.unit })),
    h("span.ramp", SPEED_COLOURS.map(step)),
    h("span", h("i.ring.alerted"), ringed),
    h("span", verdictMark("suspect"), t("Not trusted")),
    h("span", h("i.ring"), t("Stale or no wind")),
  );
}
