// The map of return levels: bands between contours, and the stations behind them.

import { fill, h } from "../dom.js";
import { inUnit, number, speed } from "../format.js";
import { t } from "../language.js";
import { stationHref } from "../parts/labels.js";
import { preferences } from "../preferences.js";
import { MapCanvas } from "./canvas.js";
import { loadOutlines, project, unproject } from "./outlines.js";
import { SPEED_COLOURS } from "./winds.js";

const PICK_PX = 10;
const CROWD = 100; // more stations than this get smaller marks
const INK = { dark: "#0a111a", light: "#ffffff", border: "#0a111a99", state: "#0a111a40" };

/**
 * `show(geojson, notice)` takes a reply of the map route, or null and what to say in its place.
 * `onClick(latitude, longitude)` hears of clicks beside the stations, and `pin([latitude, longitude])` marks a place.
 */
export function levelMap(signal, onClick) {
  let pinned = null;
  let bands = [];
  let marks = [];
  let grid = null;
  let outlines = null;
  const notice = h("div.map-notice");
  const legend = h("p.legend.map-legend");
  const layer = {
    draw(context, view) {
      if (outlines) drawBands(context, view, bands, outlines);
      for (const mark of marks) mark.pixel = view.toScreen(mark);
      drawMarks(context, marks);
      if (pinned) drawPin(context, view.toScreen(pinned));
    },
    pick(x, y) {
      const distance = ({ pixel }) => Math.hypot(pixel.x - x, pixel.y - y);
      const [mark] = marks
        .filter((each) => each.pixel && distance(each) < PICK_PX)
        .sort((a, b) => distance(a) - distance(b));
      if (mark) return { href: stationHref(mark.station), content: described(mark) };
      const level = grid && levelAt(grid, placeAt(x, y));
      return level && { content: h("b", speed(level)) };
    },
    click(x, y) {
      const { latitude, longitude } = placeAt(x, y);
      if (grid && Math.abs(longitude) <= 180) onClick(latitude, longitude);
    },
  };
  const placeAt = (x, y) => {
    const origin = map.toScreen({ x: 0, y: 0 });
    return unproject({ x: (x - origin.x) / map.scale, y: (y - origin.y) / map.scale });
  };
  const map = new MapCanvas(layer, { label: t("Design winds"), signal });
  map.element.append(notice);
  loadOutlines().then((loaded) => {
    outlines = { ...loaded, allLand: new Path2D() };
    for (const { path } of loaded.land) outlines.allLand.addPath(path);
    map.redraw();
  });

  function show(geojson, instead) {
    const ofKind = (kind) => (geojson?.features ?? []).filter(({ properties }) => properties.kind === kind);
    bands = ofKind("band").map(({ geometry, properties }, index, all) => ({
      ...properties,
      path: pathOf(geometry.coordinates.flat()),
      colour: colourAt(all.length > 1 ? index / (all.length - 1) : 0.5),
    }));
    marks = ofKind("station").map(({ properties }) => ({
      ...properties,
      ...project(properties.latitude, properties.longitude),
    }));
    grid = geojson?.grid;
    fill(notice, instead);
    fill(legend, key(bands));
    const [west, south, east, north] = geojson?.bbox ?? [];
    map.frame(geojson ? [project(south, west), project(north, east)] : []);
    map.redraw();
  }
  function pin(place) {
    pinned = place && project(...place);
    map.redraw();
  }
  return { elements: [map.element, legend], show, pin };
}

function pathOf(rings) {
  const path = new Path2D();
  for (const ring of rings)
    ring.forEach(([longitude, latitude], index) => {
      const { x, y } = project(latitude, longitude);
      path[index ? "lineTo" : "moveTo"](x, y);
    });
  return path;
}

/** The colours of the live map, from 0 for the weakest band to 1 for the strongest. */
function colourAt(share) {
  const place = share * (SPEED_COLOURS.length - 1);
  const [below, above] = [Math.floor(place), Math.ceil(place)].map((index) => SPEED_COLOURS[index]);
  const channel = (colour, start) => parseInt(colour.slice(start, start + 2), 16);
  const mixed = (start) =>
    channel(below, start) + (place % 1) * (channel(above, start) - channel(below, start));
  return `rgb(${[1, 3, 5].map(mixed).map(Math.round)})`;
}

function drawBands(context, view, bands, outlines) {
  if (!bands.length) return;
  const origin = view.toScreen({ x: 0, y: 0 });
  context.save();
  context.transform(view.scale, 0, 0, view.scale, origin.x, origin.y);
  context.clip(outlines.allLand);
  context.lineWidth = 1 / view.scale;
  const mapped = new Path2D();
  for (const { path, colour } of bands) {
    context.fillStyle = context.strokeStyle = colour;
    context.fill(path, "evenodd");
    context.stroke(path); // or the land shows through where two bands meet
    mapped.addPath(path);
  }
  context.clip(mapped);
  for (const [shapes, colour] of [
    [outlines.states, INK.state],
    [outlines.countries, INK.border],
  ]) {
    context.strokeStyle = colour;
    for (const { path } of shapes) context.stroke(path);
  }
  context.restore();
}

function drawMarks(context, marks) {
  for (const { pixel, used } of marks) {
    context.beginPath();
    context.arc(pixel.x, pixel.y, marks.length > CROWD ? 2 : 4, 0, 2 * Math.PI);
    [context.fillStyle, context.strokeStyle] = used ? [INK.light, INK.dark] : [INK.dark, INK.light];
    context.lineWidth = marks.length > CROWD ? 0.6 : 1.2;
    context.fill();
    context.stroke();
  }
}

function drawPin(context, { x, y }) {
  const cross = new Path2D(`M${x - 9} ${y}h18M${x} ${y - 9}v18`);
  [context.strokeStyle, context.lineWidth] = [INK.dark, 5];
  context.stroke(cross);
  [context.strokeStyle, context.lineWidth] = [INK.light, 2];
  context.stroke(cross);
}

/** The level at a place, between the four nodes around it, or null. */
function levelAt({ latitudes, longitudes, gust_ms }, { latitude, longitude }) {
  const between = (axis, value) => {
    const next = axis.findIndex((each) => each >= value);
    return next < 1 ? [] : [next, (value - axis[next - 1]) / (axis[next] - axis[next - 1])];
  };
  const [row, up] = between(latitudes, latitude);
  const [column, right] = between(longitudes, longitude);
  if (!row || !column) return null;
  const along = (levels) => (levels[column - 1] ?? NaN) * (1 - right) + (levels[column] ?? NaN) * right;
  return along(gust_ms[row - 1]) * (1 - up) + along(gust_ms[row]) * up || null;
}

function described({ station, gust_ms, map_ms, years, used }) {
  return [
    h("b", station),
    h("dl", h("dt", t("Own fit")), h("dd", speed(gust_ms)), h("dt", t("Map")), h("dd", speed(map_ms))),
    h("p.muted", t("{years} valid years", { years: number(years, 1) })),
    !used && h("p.muted", t("Weaker than its neighbours")),
  ];
}

function key(bands) {
  const step = ({ colour, lower_ms }) =>
    h("span", { style: { "border-color": colour } }, number(inUnit(lower_ms)));
  const dot = (background) => h("i.ring", { style: { background } });
  return [
    h("span", t("Gust ({unit})", { unit: preferences.unit })),
    h("span.ramp", bands.map(step)),
    h("span", dot(INK.light), t("Governing station")),
    h("span", dot(INK.dark), t("Weaker than its neighbours")),
  ];
}
