// Alerts as cards, with what an operator can do about them.

import { path, send } from "../api.js";
import { h } from "../dom.js";
import { HOUR, ago, iso, now, percent, zonedTime } from "../format.js";
import { sentence, t } from "../language.js";
import { choiceField, signedForm } from "./forms.js";
import {
  badge,
  eventHref,
  gustFigure,
  rawReport,
  reasonList,
  stationHref,
  stationLabel,
  verdictBadge,
} from "./labels.js";
import { button } from "./panels.js";
import { siteHref, whereabouts } from "./sites.js";

const SEVERITIES = ["info", "warning", "severe"];
const SILENCE_HOURS = [1, 4, 12, 24, 72, 168];

export function kindName(kind) {
  const names = {
    high_gust: t("High gust"),
    suspicious_gust: t("Suspicious gust"),
    rare_gust: t("Rare gust"),
    value_withdrawn: t("Value withdrawn"),
    station_silent: t("Station silent"),
    station_unhealthy: t("Station unhealthy"),
    feed_down: t("Feed down"),
    site_watch: t("Watch"),
    site_blind: t("Site blind"),
  };
  return names[kind] ?? kind;
}

/** Those that nobody has taken on come first, and the worst of them before the rest. */
export function byUrgency(a, b) {
  const urgency = (alert) =>
    SEVERITIES.indexOf(alert.severity) - (alert.acknowledged_at ? SEVERITIES.length : 0);
  const forSite = (alert) => Number(Boolean(alert.site) && alert.gust_ms !== null);
  return urgency(b) - urgency(a) || forSite(b) - forSite(a) || (b.gust_ms ?? 0) - (a.gust_ms ?? 0);
}

export function alertList(alerts, { full = false } = {}) {
  return h(
    "ul.alerts",
    alerts.map((alert) => card(alert, full)),
  );
}

export function alertHref(alert) {
  return alert.site ? siteHref(alert.site) : alert.station ? gustHref(alert) : "#/";
}

const gustHref = (alert) => (alert.verdict ? eventHref(alert) : stationHref(alert.station));

function card(alert, full) {
  const firing = alert.state === "firing";
  const severity = { info: t("Notice"), warning: t("Warning"), severe: t("Severe") }[alert.severity];
  const ended = alert.wind_unknown_since ? t("Lapsed") : t("Resolved");
  const tone = firing ? alert.severity : null;
  const name = alert.site ?? alert.feed;
  const place = name ? h("span.station", h("b", name)) : stationLabel(alert);
  const isAtSite = alert.site && alert.station;
  const isWatch = firing && alert.kind === "site_watch";
  const facts = [
    alert.verdict && verdictBadge({ verdict: alert.verdict }),
    isAtSite && h("a", { href: gustHref(alert) }, `${alert.station}, ${whereabouts(alert)}`),
    isWatch && h("b", t("{chance} chance within 3 hours", { chance: percent(alert.probability) })),
    isWatch && !full && h("span", t("Most watches are false alarms. A watch does not replace official warnings.")),
    !alert.verdict && !alert.returned_at && !isAtSite && !isWatch && h("span", sentence(alert.summary)),
    alert.storm && h("a", { href: path`#/storms/${alert.storm}` }, `${t("Storm")} (${alert.stations.length})`),
    ago(alert.time),
    alert.wind_unknown_since &&
      badge(t("Wind unknown since {time}", { time: zonedTime(alert.wind_unknown_since) }), "warning"),
    alert.returned_at && badge(t("Returned after a lull")),
    alert.silenced && badge(t("Silenced")),
    alert.acknowledged_by && h("span", t("Acknowledged by {who}", { who: alert.acknowledged_by })),
  ];
  const actions = firing && [
    !alert.acknowledged_at &&
      button(t("Acknowledge"), () => acknowledge(alert), { key: `acknowledge ${alert.id}` }),
    full && button(t("Silence…"), () => silence(alert), { key: `silence ${alert.id}` }),
  ];
  return h(
    "li.alert",
    { "data-tone": tone },
    h("p.kind", badge(firing ? (isWatch ? t("Notice") : severity) : ended, tone), kindName(alert.kind)),
    h("a.place", { href: alertHref(alert), "data-key": alert.id }, place),
    alert.gust_ms !== null && gustFigure(alert),
    h("p.facts", facts),
    h("div.tools", actions),
    full &&
      h("div.more", alert.reasons.length > 0 && reasonList(alert.reasons), alert.raw && rawReport(alert.raw)),
  );
}

function acknowledge(alert) {
  signedForm({
    title: t("Acknowledge the alert"),
    explanation: t("Channels then hear only if it gets worse, and when it ends."),
    action: t("Acknowledge"),
    needsReason: false,
    submit: (values) => send(path`alerts/${alert.id}/acknowledge`, values),
  });
}

function silence(alert) {
  const { site, station, feed } = alert.site ? { site: alert.site } : alert;
  signedForm({
    title: t("Silence {place}", { place: site ?? station ?? feed }),
    explanation: t("Its alerts still show here, but no channel hears of them."),
    fields: choiceField(
      t("For"),
      "hours",
      SILENCE_HOURS.map((hours) => [hours, `${hours} h`]),
    ),
    action: t("Silence"),
    submit: ({ hours, ...signed }) =>
      send("silences", { site, station, feed, ends_at: iso(now() + hours * HOUR), ...signed }),
  });
}
