// The board: every site's state, the worst first, beside their shapes on the map.

import { list } from "../api.js";
import { fill, h } from "../dom.js";
import { ago, number, percent, speed } from "../format.js";
import { sentence, t } from "../language.js";
import { followWinds } from "../map/latest.js";
import { windMap } from "../map/winds.js";
import { badge, gustFigure } from "../parts/labels.js";
import { notificationChoices } from "../parts/notifications.js";
import { button, empty, pageHeading, panel, tile } from "../parts/panels.js";
import { addSite, importSites } from "../parts/site_forms.js";
import {
  SITE_POLL_MS,
  SITE_TONES,
  concernsSites,
  reportingCount,
  siteHref,
  stateBadge,
  stateName,
  whereabouts,
} from "../parts/sites.js";

const SITES_SHOWN = 200;

export function sitesPage(view) {
  const map = windMap(view, { label: t("Map of the sites"), framesSites: true });
  followWinds(view, map.showWinds);
  const counts = h("div.tiles");
  const imported = h("div.imported", { role: "status" });
  const search = h("input", { type: "search", "aria-label": t("Find a site"), placeholder: t("Find a site") });
  const board = view.live({
    load: async () => ({ sites: await list("sites"), wanted: search.value.trim().toLowerCase() }),
    when: concernsSites,
    everyMs: SITE_POLL_MS,
    draw({ sites, wanted }) {
      map.showSites(sites);
      fill(counts, Object.keys(SITE_TONES).map((state) => countTile(state, sites)));
      if (!sites.length)
        return empty(t("There are no sites yet."), t("Add a crane, a line or a port, and its alerts will name it."));
      const found = sites.filter((site) => site.name.toLowerCase().includes(wanted));
      return [
        h("ul.board", found.slice(0, SITES_SHOWN).map(siteRow)),
        !found.length && empty(t("No site has such a name.")),
        found.length > SITES_SHOWN &&
          empty(t("{count} more: find them by name.", { count: number(found.length - SITES_SHOWN) })),
      ];
    },
  });
  search.addEventListener("input", board.refresh);
  const tools = [
    notificationChoices(),
    button(t("Import…"), () => importSites((result) => fill(imported, importSummary(result)))),
    button(t("Add a site"), addSite, { primary: true }),
  ];
  return [
    pageHeading({ title: t("Sites"), below: t("One storm at one site is one alert."), tools }),
    imported,
    counts,
    h(
      "div.grid.fills.sites",
      panel({ title: t("Board"), span: 6, tools: search }, board),
      h("section.panel.map-panel", { "aria-label": t("Map of the sites"), "data-span": 6 }, map.element),
    ),
  ];
}

function countTile(state, sites) {
  const count = sites.filter((site) => site.state === state).length;
  return tile(stateName(state), number(count), { tone: count ? SITE_TONES[state] : null });
}

function siteRow(site) {
  const storm = site.alerts.find((alert) => alert.gust_ms !== null);
  const watch = site.state === "watch" && site.alerts.find((alert) => alert.kind === "site_watch");
  const facts = [
    storm?.severity === "severe" && badge(t("Severe"), "severe"),
    storm && [h("span", `${storm.station}, ${whereabouts(storm)}`), ago(storm.time)],
    storm && site.state === "blind" && badge(t("Wind unknown"), "warning"),
    watch && h("b", t("{chance} chance within 3 hours", { chance: percent(watch.probability) })),
    h("span", t("warns from {speed}", { speed: speed(site.warning_ms) })),
    h("span", reportingCount(site)),
  ];
  return h(
    "li",
    { "data-tone": SITE_TONES[site.state], "data-state": site.state },
    h("p.name", stateBadge(site.state), h("a", { href: siteHref(site.name) }, site.name)),
    storm && gustFigure(storm),
    h("p.facts", facts),
    site.warnings.map((warning) => h("p.prose.opening.flagged", sentence(warning))),
  );
}

function importSummary({ added, changed, unchanged, warnings }) {
  const counts = { added: added.length, changed: changed.length, unchanged: unchanged.length };
  return [
    h("p", t("Imported: {added} added, {changed} changed, {unchanged} unchanged.", counts)),
    warnings.slice(0, 5).map((warning) => h("p.prose.flagged", warning)),
  ];
}
