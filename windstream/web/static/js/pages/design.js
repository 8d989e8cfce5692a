// The regional map of return levels, and the stations that make it.

import { address, get } from "../api.js";
import { fill, h } from "../dom.js";
import { MINUTE, number, speedNumber } from "../format.js";
import { sentence, t } from "../language.js";
import { levelMap } from "../map/levels.js";
import { designGust } from "../parts/design-gust.js";
import { named, stationLink, verdictName } from "../parts/labels.js";
import { downloadLink, empty, pageHeading, panel, segments, table } from "../parts/panels.js";
import { preferences } from "../preferences.js";

const STATIONS_SHOWN = 10;
const STATIONS_NAMED = 6;

export function designPage(view) {
  const map = levelMap(view.signal, (...place) => gust.choose(place.map((each) => each.toFixed(2)).join()));
  const downloads = h("div.tools");
  const asked = {};
  const chooser = (name, label, options, usual) => {
    asked[name] = options.find(([value]) => value === view.query.get(name))?.[0] ?? usual;
    return segments(label, options, asked[name], (value) => {
      asked[name] = value;
      view.remember(name, value);
      stations.refresh();
      gust.refresh();
    });
  };
  const types = ["mixed", "non_synoptic", "synoptic"].map((type) => [type, verdictName(type)]);
  const periods = ["10", "50", "100", "500"].map((years) => [years, t("{years} years", { years })]);
  const exposures = [
    ["false", t("As observed")],
    ["true", t("Standardised")],
  ];
  const choosers = [
    chooser("storm_type", t("Storm type"), [...types, ["envelope", t("Envelope")]], "mixed"),
    chooser("return_period", t("Return period"), periods, "50"),
    chooser("standardise", t("Exposure"), exposures, "false"),
  ];

  const gust = designGust(view, asked, map.pin);

  // A map takes seconds to make and moves slowly, so it follows refits only until there is one.
  let hasMap = false;
  const stations = view.live({
    everyMs: 10 * MINUTE,
    when: (change) => change.kind === "fits" && !hasMap,
    async load() {
      const query = { ...asked };
      try {
        const geojson = await get("map", query);
        return { query, geojson, strongest: await named(strongestOf(geojson)) };
      } catch (error) {
        if (error.status !== 400) throw error;
        return { query, refusal: error.message };
      }
    },
    draw({ query, geojson, strongest, refusal }) {
      const links = [
        downloadLink("PNG", address("map.png", query)),
        downloadLink("GeoJSON", address("map", query)),
      ];
      fill(downloads, geojson && links);
      hasMap = Boolean(geojson);
      map.show(geojson, refusal && empty(t("No map yet"), advice(refusal)));
      return geojson ? stationList(strongest, geojson.summary) : whyNoMap(refusal);
    },
  });

  return [
    pageHeading({
      title: t("Design winds"),
      below: t(
        "Drawn from this archive’s fits. It is not the official map of NBR 6123 or of any other code.",
      ),
      tools: choosers,
    }),
    h(
      "div.grid.fills",
      h("section.panel.map-panel", { "aria-label": t("Map"), "data-span": 8 }, map.elements),
      h(
        "div.design-side",
        { "data-span": 4 },
        panel({ title: t("Design gust"), name: "design-gust" }, gust.element),
        panel({ title: t("Strongest stations"), name: "strongest", tools: downloads }, stations),
      ),
    ),
  ];
}

/** The service's refusal ends with the reasons for which stations were left out, in brackets. */
function whyNoMap(refusal) {
  const [, cause, reasons = ""] = refusal.match(/^(.*?)(?: \((.*)\))?$/s);
  const lines = [cause, ...reasons.split("; ")].filter(Boolean);
  return h("div.padded.muted", lines.map((line) => h("p.prose", sentence(line))));
}

function advice(refusal) {
  const run = (text, command) => [text, " ", h("code", `windstream ${command}`)];
  if (/no metadata/.test(refusal))
    return run(t("It needs three stations with a height and terrain. To give them, run"), "exposure set");
  if (/not been fitted/.test(refusal)) return t("The map appears here when the stations have been fitted.");
  if (/valid years|class C|has 0$/.test(refusal))
    return run(t("It needs three stations with three valid years. To fetch their history, run"), "backfill");
  return sentence(refusal);
}

function strongestOf({ features }) {
  return features
    .map(({ properties }) => properties)
    .filter(({ kind }) => kind === "station")
    .sort((a, b) => b.gust_ms - a.gust_ms)
    .slice(0, STATIONS_SHOWN);
}

function stationList(strongest, summary) {
  const columns = [
    { title: t("Station"), cell: stationLink },
    { title: t("Years"), numeric: true, cell: ({ years }) => number(years, 1) },
    {
      title: `${t("Own fit")} (${preferences.unit})`,
      numeric: true,
      cell: ({ gust_ms }) => speedNumber(gust_ms),
    },
    { title: t("Map"), numeric: true, cell: ({ map_ms }) => speedNumber(map_ms) },
  ];
  const facts = [
    t("{used} of {count} stations govern", {
      used: number(summary.stations_used),
      count: number(summary.stations),
    }),
    summary.standardised ? t("standard exposure") : t("as observed, not standardised"),
  ];
  // The last note is the disclaimer, which the page's heading has.
  const notes = summary.notes.slice(0, -1).map((note) => h("p.prose", sentence(note)));
  const leftOut = [...Map.groupBy(summary.left_out, ({ reason }) => reason)].map(([reason, all]) => {
    const ids = all.slice(0, STATIONS_NAMED).map(({ station }) => station);
    const more = all.length > ids.length ? ` +${number(all.length - ids.length)}` : "";
    return h(
      "p.prose",
      t("Not mapped: {stations} ({reason})", { stations: ids.join(", ") + more, reason: sentence(reason) }),
    );
  });
  return [
    table(columns, strongest),
    h("div.padded.muted", h("p", facts.join(" · ")), notes, leftOut.slice(0, STATIONS_NAMED)),
  ];
}
