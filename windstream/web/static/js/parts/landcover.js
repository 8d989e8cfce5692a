// The land cover around a station, and each sector's roughness beside that from gust factors.

import { get, list, path } from "../api.js";
import { h, s } from "../dom.js";
import { MISSING, day, direction, measure, number, percent } from "../format.js";
import { sentence, t } from "../language.js";
import { empty, panel, table } from "./panels.js";

export function landCoverPanel(view, station) {
  const cover = view.live({
    async load() {
      const eras = await list(path`stations/${station}/exposure`);
      // The comparison reads the whole record, so it is asked for only when there is something to compare.
      return eras.some((era) => era.land_cover) ? get(path`stations/${station}/exposure/landcover`) : null;
    },
    draw: (found) => (found ? draw(found) : noLandCover(station)),
  });
  return panel({ title: t("Land cover and roughness") }, cover);
}

function noLandCover(station) {
  const command = h("code", `windstream exposure landcover ${station} --save`);
  return empty(t("No land cover is saved."), t("To find each sector's roughness, run"), " ", command);
}

function draw({ first_day, sectors, from_gust_factors, maps, key, cautions, omissions }) {
  const [{ source, model, height_m }] = sectors;
  const summary = t("From {source}, by the {model} model, at {height}, for the era from {day}.", {
    source,
    model,
    height: measure(height_m, 1, "m"),
    day: day(first_day),
  });
  const unmeasured = new Set(from_gust_factors.map(({ reason }) => reason).filter(Boolean));
  const notes = [
    ...[...cautions, ...omissions].map(sentence),
    ...[...unmeasured].map((reason) => `${t("No roughness from gust factors")}: ${sentence(reason)}.`),
  ];
  const figures = maps.map((map) => coverMap(map, key, sectors));
  return [
    h("div.padded", h("p", summary), h("div.cover-maps", figures), legend(key, maps)),
    sectorTable(sectors.map((sector, index) => ({ ...sector, measured: from_gust_factors[index] }))),
    h(
      "div.padded",
      notes.map((note) => h("p.muted", note)),
    ),
  ];
}

function coverMap({ radius_m, rows }, key, sectors) {
  const colours = new Map(key.map(({ symbol, colour }) => [symbol, colour]));
  const canvas = h("canvas", { width: rows.length, height: rows.length });
  const context = canvas.getContext("2d");
  rows.forEach((row, y) =>
    [...row].forEach((symbol, x) => {
      context.fillStyle = colours.get(symbol);
      context.fillRect(x, y, 1, 1);
    }),
  );
  const point = (degrees, radius) =>
    [Math.sin, (angle) => -Math.cos(angle)].map((part) => radius * part((degrees * Math.PI) / 180));
  const overlay = s(
    "svg",
    { viewBox: "-100 -100 200 200" },
    sectors.map(({ direction_deg }) => {
      const [x, y] = point(direction_deg, 86);
      return [
        s("path", { d: `M0,0L${point(direction_deg + 180 / sectors.length, 150)}` }),
        s("text", { x, y, "text-anchor": "middle", dy: "0.35em" }, `${direction_deg}°`),
      ];
    }),
  );
  const caption = t("To {distance} from the mast", { distance: measure(radius_m / 1000, 0, "km") });
  return h(
    "figure",
    h("div", { role: "img", "aria-label": caption }, canvas, overlay),
    h("figcaption.muted", caption),
  );
}

function legend(key, maps) {
  const shown = new Set(maps.flatMap(({ rows }) => [...rows.join("")]));
  const entry = ({ name, roughness_m, colour }) =>
    h(
      "span",
      h("i", { style: { background: colour } }),
      `${sentence(name)}: ${roughness_m === null ? t("left out") : measure(roughness_m, 3, "m")}`,
    );
  const smoothestFirst = (a, b) => (a.roughness_m ?? Infinity) - (b.roughness_m ?? Infinity);
  return h(
    "p.legend",
    key
      .filter(({ symbol }) => shown.has(symbol))
      .sort(smoothestFirst)
      .map(entry),
  );
}

function sectorTable(sectors) {
  const numeric = (title, value, digits) => ({ title, numeric: true, cell: (row) => number(value(row), digits) });
  const ground = ({ reason, classes: [main] }) =>
    reason ? sentence(reason) : `${sentence(main.name)} ${percent(main.local_share)}`;
  const columns = [
    { title: t("Sector"), cell: (row) => direction(row.direction_deg) },
    { title: t("Main ground"), cell: ground },
    numeric(t("Local (m)"), (row) => row.local_roughness_m, 3),
    numeric(t("Mesoscale (m)"), (row) => row.mesoscale_roughness_m, 3),
    numeric(t("From gust factors (m)"), (row) => row.measured.roughness_m, 3),
    { title: t("Samples"), numeric: true, cell: (row) => row.measured.samples || MISSING },
    numeric(t("Gusts ×"), (row) => row.gust_factor, 2),
    numeric(t("Means ×"), (row) => row.mean_factor, 2),
  ];
  return table(columns, sectors);
}
