// The wall screen: the map, open alerts, the top gusts and the feeds.

import { get, list } from "../api.js";
import { h } from "../dom.js";
import { HOUR, MINUTE, MISSING, ago, iso, now, number, speedNumber } from "../format.js";
import { t } from "../language.js";
import { followWinds } from "../map/latest.js";
import { isStale, windMap, windOf } from "../map/winds.js";
import { alertList, byUrgency } from "../parts/alerts.js";
import {
  badge,
  eventHref,
  gustFigure,
  named,
  stationHref,
  stationLabel,
  verdictBadge,
} from "../parts/labels.js";
import { empty, panel, segments, tile } from "../parts/panels.js";
import { SITE_POLL_MS, SITE_TONES, concernsSites, stateName } from "../parts/sites.js";
import { preferences } from "../preferences.js";

const TOP_GUSTS = 10;
const TOP_HOURS = [3, 12, 24];
const MOST_ALERTS = 500;
const ALERTS_SHOWN = 30;
const SITES_NAMED = 5;
const FEED_POLL_MS = 10_000;

export function nowPage(view) {
  const map = windMap(view);
  const [reporting, strongest, open, feeds] = Array.from({ length: 4 }, () =>
    h("div.slot", tile("\u00a0", MISSING)),
  );

  followWinds(view, (winds) => {
    map.showWinds(winds);
    reporting.replaceChildren(reportingTile(winds));
    strongest.replaceChildren(strongestTile(winds));
  });
  const siteStates = h("div.slot", { hidden: true });
  const showSites = async () => {
    const sites = await list("sites");
    map.showSites(sites);
    siteStates.hidden = !sites.length;
    if (sites.length) siteStates.replaceChildren(sitesTile(sites));
  };
  view.keep(showSites, { when: concernsSites, everyMs: SITE_POLL_MS });
  const alerts = view.live({
    load: async () => named(await list("alerts", { state: "firing", limit: MOST_ALERTS })),
    when: (change) => change.kind === "alert",
    draw(firing) {
      map.showAlerts(firing);
      open.replaceChildren(alertsTile(firing));
      return firing.length
        ? alertList(firing.sort(byUrgency).slice(0, ALERTS_SHOWN))
        : empty(t("No alert is open."));
    },
  });
  const feedStates = view.live({
    load: async () => (await get("status")).feeds,
    everyMs: FEED_POLL_MS,
    draw(states) {
      feeds.replaceChildren(feedsTile(states));
      return feedList(states);
    },
  });

  return h(
    "div.wall",
    h("h1.unseen", t("Now")),
    h("div.tiles", siteStates, strongest, open, reporting, feeds),
    h("section.panel.map-panel", { "aria-label": t("Latest gusts") }, map.element),
    panel(
      { title: t("Open alerts"), name: "alerts", tools: h("a", { href: "#/alerts" }, t("See all")) },
      alerts,
    ),
    topGusts(view),
    panel({ title: t("Feeds"), name: "feeds" }, feedStates),
  );
}

function topGusts(view) {
  let hours = TOP_HOURS.find((each) => String(each) === view.query.get("hours")) ?? 24;
  const gusts = view.live({
    load: async () =>
      named(await list("events", { from: iso(now() - hours * HOUR), order: "strongest", limit: TOP_GUSTS })),
    when: (change) => change.events_at?.length > 0,
    everyMs: MINUTE,
    draw: (events) =>
      events.length ? h("ol.ranking", events.map(rankedGust)) : empty(t("No gust event in this period.")),
  });
  const choose = (chosen) => {
    hours = chosen;
    view.remember("hours", hours);
    gusts.refresh();
  };
  const tools = segments(
    t("Period"),
    TOP_HOURS.map((each) => [each, `${each} h`]),
    hours,
    choose,
  );
  return panel({ title: t("Top gusts"), name: "gusts", tools }, gusts);
}

function rankedGust(event) {
  const figure = gustFigure(event);
  const facts = h("span.facts", verdictBadge({ verdict: event.verdict }), ago(event.time));
  return h("li", h("a", { href: eventHref(event) }, stationLabel(event), facts, figure));
}

function feedList(feeds) {
  if (!feeds.length)
    return empty(t("No feed is on."), t("Turn one on in windstream.toml, or send reports to the API."));
  const states = {
    up: [t("Up"), "good"],
    starting: [t("Starting"), "info"],
    down: [t("Down"), "severe"],
    stopped: [t("Stopped"), "warning"],
  };
  const row = (feed) =>
    h(
      "li",
      h("b", feed.feed),
      h("span.muted", feed.succeeded_at ? ago(feed.succeeded_at) : t("nothing yet")),
      badge(...states[feed.state]),
      feed.state === "down" && h("small.prose", feed.error),
    );
  return h("ul.feeds", feeds.map(row));
}

function strongestTile(winds) {
  const trusted = winds.filter((wind) => !isStale(wind) && !wind.suspect && windOf(wind) !== null);
  const top = trusted.reduce((best, wind) => (windOf(wind) > windOf(best) ? wind : best), trusted[0]);
  if (!top) return tile(t("Strongest now"), MISSING, { note: t("no fresh report") });
  const note = h("a", { href: stationHref(top.station) }, stationLabel(top));
  return tile(t("Strongest now"), speedNumber(windOf(top)), { unit: preferences.unit, note });
}

function reportingTile(winds) {
  const stale = winds.filter(isStale).length;
  return tile(t("Stations reporting"), number(winds.length - stale), {
    note: t("stale: {count}", { count: number(stale) }),
  });
}

/** The worst state, and the sites that are in it. */
function sitesTile(sites) {
  const { state } = sites[0];
  const names = sites.filter((site) => site.state === state).map((site) => site.name);
  return tile(`${t("Sites")} · ${stateName(state)}`, number(names.length), {
    unit: `/ ${number(sites.length)}`,
    note: h("a", { href: "#/sites" }, names.slice(0, SITES_NAMED).join(", ")),
    tone: state === "clear" ? null : SITE_TONES[state],
  });
}

function alertsTile(alerts) {
  const severe = alerts.filter((alert) => alert.severity === "severe").length;
  const tone = severe ? "severe" : alerts.length ? "warning" : null;
  const count = `${number(alerts.length)}${alerts.length === MOST_ALERTS ? "+" : ""}`;
  return tile(t("Open alerts"), count, { note: t("severe: {count}", { count: number(severe) }), tone });
}

function feedsTile(feeds) {
  const failing = feeds
    .filter(({ state }) => state === "down" || state === "stopped")
    .map(({ feed }) => feed);
  const up = feeds.filter(({ state }) => state === "up").length;
  const note = failing.length
    ? t("failing: {feeds}", { feeds: failing.join(", ") })
    : feeds.length
      ? t("none failing")
      : t("none is on");
  return tile(t("Feeds up"), number(up), {
    unit: `/ ${feeds.length}`,
    note,
    tone: failing.length ? "severe" : null,
  });
}
