// One site: its state, settings, stations, alerts and log.

import { get, list, path } from "../api.js";
import { h } from "../dom.js";
import { MISSING, ago, number, speed, speedNumber, zonedTime } from "../format.js";
import { sentence, t } from "../language.js";
import { followWinds } from "../map/latest.js";
import { windMap } from "../map/winds.js";
import { alertList } from "../parts/alerts.js";
import { badge, gustText, named, stationLink } from "../parts/labels.js";
import { button, empty, pageHeading, panel, table, tile } from "../parts/panels.js";
import { editSite, removeSite } from "../parts/site_forms.js";
import { SITE_POLL_MS, concernsSites, reportingCount, stateBadge, whereabouts } from "../parts/sites.js";
import { preferences } from "../preferences.js";

const SHOWN = 20;

export function sitePage(view, { name }) {
  view.setTitle(name);
  const map = windMap(view, { label: t("Map of the sites"), framesSites: true });
  followWinds(view, map.showWinds);
  const stations = h("div");
  let inReach = new Set();
  const summary = view.live({
    load: () => get(path`sites/${name}`),
    when: (change) => concernsSites(change) || change.stations?.some((station) => inReach.has(station)),
    everyMs: SITE_POLL_MS,
    draw(site) {
      inReach = new Set(site.stations.map((each) => each.station));
      map.showSites([site]);
      map.showAlerts(site.alerts);
      stations.replaceChildren(stationTable(site.stations));
      return [heading(site), h("div.tiles", tiles(site))];
    },
  });
  const alerts = view.live({
    load: async () => named(await list("alerts", { site: name, limit: SHOWN })),
    when: concernsSites,
    draw: (found) => (found.length ? alertList(found, { full: true }) : empty(t("It has had no alert."))),
  });
  const log = view.live({
    load: () => list("site-edits", { site: name, limit: SHOWN }),
    when: (change) => change.kind === "sites",
    draw: (edits) => h("ul.rows", edits.map(editRow)),
  });
  return [
    summary,
    h(
      "div.grid",
      h("div.stack", { "data-span": 6 }, panel({ title: t("Alerts") }, alerts), panel({ title: t("Changes") }, log)),
      h(
        "div.stack",
        { "data-span": 6 },
        h("section.panel.map-panel", { "aria-label": t("Map of the sites") }, map.element),
        panel({ title: t("Stations in reach") }, stations),
      ),
    ),
  ];
}

function heading(site) {
  return pageHeading({
    above: h("a", { href: "#/sites" }, t("Sites")),
    title: [site.name, " ", stateBadge(site.state)],
    below: h(
      "span.badges",
      reportingCount(site),
      site.warnings.map((warning) => badge(sentence(warning), "warning")),
    ),
    tools: [button(t("Change…"), () => editSite(site)), button(t("Remove…"), () => removeSite(site))],
  });
}

function tiles(site) {
  const channels = site.channels === null ? t("all") : site.channels.join(", ") || MISSING;
  return [
    tile(t("Warning"), speedNumber(site.warning_ms), {
      unit: preferences.unit,
      note: t("severe from {speed}", { speed: speed(site.severe_ms) }),
    }),
    tile(t("Radius"), number(site.radius_km, site.radius_km % 1 ? 1 : 0), {
      unit: "km",
      note: t("stations needed: {count}", { count: site.min_stations }),
    }),
    tile(t("All-clear"), number(site.all_clear_minutes), { unit: "min", note: t("of observed calm") }),
    tile(t("Channels"), channels, { note: site.page_watches ? t("watches are sent") : t("watches are not sent") }),
  ];
}

function stationTable(stations) {
  if (!stations.length) return empty(t("No station is in reach."));
  const lastWind = (row) => [row.report_time && ago(row.report_time), " ", !row.reporting && badge(t("Silent"))];
  return table(
    [
      { title: t("Station"), cell: stationLink },
      { title: t("From the site"), cell: whereabouts },
      { title: t("Last wind"), cell: lastWind },
      { title: t("Gust"), numeric: true, cell: gustText },
    ],
    stations,
  );
}

function editRow(edit) {
  const action = { added: t("Added"), changed: t("Changed"), removed: t("Removed") }[edit.action];
  const shown = (value) => (typeof value === "number" ? Number(value.toFixed(2)) : JSON.stringify(value));
  const difference = (key) =>
    h("code", key === "geometry" ? key : `${key}: ${shown(edit.before[key])} → ${shown(edit.after[key])}`);
  return h(
    "li",
    h("p.facts", h("b", action), h("span", edit.who), zonedTime(edit.made_at)),
    edit.changed.map(difference),
    edit.why && h("p.prose", edit.why),
  );
}
