// The dialogs that add, change, remove and import sites.

import { address, path, request, send } from "../api.js";
import { h } from "../dom.js";
import { fromUnit, inUnit } from "../format.js";
import { t } from "../language.js";
import { preferences } from "../preferences.js";
import { choiceField, field, signedForm } from "./forms.js";

const DEFAULTS = { radius_km: 30, warning_ms: 20, all_clear_minutes: 180, min_stations: 1, channels: null };
const PLACE_KEYS = { Point: "at", LineString: "line", Polygon: "area" };
const LONGEST_WRITTEN_SHAPE = 50;

export function addSite() {
  siteForm(null, t("Add a site"), t("Add"), (body) => send("sites", body));
}

export function editSite(site) {
  const title = t("Change {site}", { site: site.name });
  siteForm(site, title, t("Save"), (body) => send(path`sites/${site.name}`, body, "PATCH"));
}

export function removeSite(site) {
  signedForm({
    title: t("Remove {site}", { site: site.name }),
    explanation: t("Its open alerts are closed. Its past alerts and its log are kept."),
    action: t("Remove"),
    needsReason: false,
    async submit(signed) {
      await request(address(path`sites/${site.name}`, signed), { method: "DELETE" });
      location.hash = "#/sites";
    },
  });
}

/** `onImported` hears which sites were added and changed, and the warnings. */
export function importSites(onImported) {
  const accept = ".geojson,.json,.kml,.kmz,.csv,.txt,.xlsx";
  signedForm({
    title: t("Import sites"),
    explanation: t("GeoJSON, KML, or CSV with name, latitude and longitude. A site of the same name is changed."),
    fields: field(t("File"), h("input", { name: "file", type: "file", accept, required: true })),
    action: t("Import"),
    needsReason: false,
    async submit({ file, ...signed }) {
      const reply = await request(address("sites/import", signed), { method: "POST", body: file });
      onImported(await reply.json());
    },
  });
}

/** Only what the user has changed is sent, so that a threshold is not rounded to the unit on show. */
function siteForm(site, title, action, save) {
  const shown = writtenValues(site ?? DEFAULTS);
  const numberField = (label, name, limits) =>
    field(label, h("input", { name, type: "number", step: "any", required: true, value: shown[name], ...limits }));
  const { unit } = preferences;
  const shape = choiceField(t("Shape"), "shape", [
    ["at", t("Point")],
    ["line", t("Line")],
    ["area", t("Area")],
  ]);
  shape.control.value = shown.shape;
  const placeholder = site && !shown.place ? t("unchanged") : "-23.5, -46.6";
  const fields = [
    h("div.fields", !site && field(t("Site name"), h("input", { name: "name", required: true, maxlength: 100 })), shape),
    field(
      t("Position"),
      h("textarea", { name: "place", required: !site, rows: 2, placeholder }, shown.place),
      t("Latitude, longitude in degrees, with a decimal point. For a line or an area, one position a line."),
    ),
    h(
      "div.fields",
      numberField(t("Radius (km)"), "radius_km", { min: 0, max: 500 }),
      numberField(t("Warning ({unit})", { unit }), "warning_ms", { min: Math.ceil(inUnit(8)) }),
      numberField(t("Severe ({unit})", { unit }), "severe_ms", { required: false, placeholder: t("default") }),
    ),
    h(
      "div.fields",
      numberField(t("All-clear (min)"), "all_clear_minutes", { min: 5, max: 720 }),
      numberField(t("Stations needed"), "min_stations", { min: 1, step: 1 }),
      field(t("Channels"), h("input", { name: "channels", value: shown.channels, placeholder: t("all") })),
    ),
    h(
      "label.check",
      h("input", { name: "page_watches", type: "checkbox", checked: Boolean(shown.page_watches) }),
      t("Send watches too. Most are false alarms."),
    ),
  ];
  signedForm({ title, fields, action, needsReason: false, submit: (values) => save(bodyOf(values, shown)) });
}

function writtenValues(site) {
  const speed = (speedMs) => (speedMs ? String(Number(inUnit(speedMs).toFixed(1))) : "");
  return {
    shape: PLACE_KEYS[site.geometry?.type] ?? "at",
    place: site.geometry ? writtenPlace(site.geometry) : "",
    radius_km: String(site.radius_km),
    warning_ms: speed(site.warning_ms),
    severe_ms: speed(site.severe_ms),
    all_clear_minutes: String(site.all_clear_minutes),
    min_stations: String(site.min_stations),
    channels: site.channels === null ? "" : site.channels.join(", ") || "none",
    page_watches: site.page_watches ? "on" : undefined,
  };
}

/** Nothing for a shape that is too intricate to type, such as an area with holes. */
function writtenPlace({ type, coordinates }) {
  const paths = { Point: [[coordinates]], LineString: [coordinates], Polygon: coordinates }[type];
  if (paths?.length !== 1 || paths[0].length > LONGEST_WRITTEN_SHAPE) return "";
  return paths[0].map(([longitude, latitude]) => `${latitude}, ${longitude}`).join("\n");
}

function bodyOf({ name, who, why, shape, place, ...values }, shown) {
  const speed = (text) => (text ? fromUnit(Number(text)) : null);
  const readers = {
    radius_km: Number,
    warning_ms: speed,
    severe_ms: speed,
    all_clear_minutes: Number,
    min_stations: Number,
    channels: (text) => text.trim() || null,
    page_watches: Boolean,
  };
  const changed = Object.entries(readers).filter(([key]) => values[key] !== shown[key]);
  return {
    name,
    who,
    why,
    ...(place.trim() && { [shape]: place }),
    ...Object.fromEntries(changed.map(([key, read]) => [key, read(values[key])])),
  };
}
