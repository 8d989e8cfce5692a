// How a site's state is shown everywhere, and how a page keeps its sites current.

import { path } from "../api.js";
import { h } from "../dom.js";
import { MINUTE, compass, measure } from "../format.js";
import { t } from "../language.js";

export const SITE_POLL_MS = MINUTE / 4; // a site can go blind with no change to announce it
export const SITE_TONES = { warning: "severe", blind: "info", watch: "warning", clear: "good" };

const SIGNS = { warning: "▲", blind: "?", watch: "◆", clear: "✓" };

export const siteHref = (name) => path`#/sites/${name}`;
export const concernsSites = (change) => change.kind === "sites" || Boolean(change.alert?.site);

export function stateName(state) {
  return { warning: t("In warning"), blind: t("Blind"), watch: t("On watch"), clear: t("Clear") }[state];
}

export function stateBadge(state) {
  const sign = h("span", { "aria-hidden": "true" }, `${SIGNS[state]} `);
  return h("span.badge.state", { "data-tone": SITE_TONES[state], "data-state": state }, sign, stateName(state));
}

/** Where a station lies from its site, such as "12 km NW". */
export function whereabouts({ distance_km, bearing_deg }) {
  if (bearing_deg === null) return t("on the site");
  return `${measure(distance_km, distance_km < 10 ? 1 : 0, "km")} ${compass(bearing_deg)}`;
}

export function reportingCount(site) {
  return t("{count} of {total} stations reporting", {
    count: site.stations_reporting,
    total: site.stations.length,
  });
}
