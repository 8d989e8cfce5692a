// Alerts as cards, with what an operator can do about them.

import { path, send } from "../api.js";
import { h } from "../dom.js";
import { HOUR, ago, iso, now, zonedTime } from "../format.js";
import { sentence, t } from "../language.js";
import { choiceField, signedForm } from "./forms.js";
import {
  badge,
  eventHref,
  rawReport,
  reasonList,
  speedFigure,
  stationHref,
  stationLabel,
  verdictBadge,
} from "./labels.js";
import { button } from "./panels.js";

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
  };
  return names[kind] ?? kind;
}

/** Those that nobody has taken on come first, and the worst of them before the rest. */
export function byUrgency(a, b) {
  const urgency = (alert) =>
    SEVERITIES.indexOf(alert.severity) - (alert.acknowledged_at ? SEVERITIES.length : 0);
  return urgency(b) - urgency(a) || (b.gust_ms ?? 0) - (a.gust_ms ?? 0);
}

export function alertList(alerts, { full = false } = {}) {
  return h(
    "ul.alerts",
    alerts.map((alert) => card(alert, full)),
  );
}

function card(alert, full) {
  const firing = alert.state === "firing";
  const severity = { info: t("Notice"), warning: t("Warning"), severe: t("Severe") }[alert.severity];
  const ended = alert.wind_unknown_since ? t("Lapsed") : t("Resolved");
  const tone = firing ? alert.severity : null;
  const href = alert.verdict ? eventHref(alert) : alert.station ? stationHref(alert.station) : "#/";
  const place = alert.station ? stationLabel(alert) : h("span.station", h("b", alert.feed));
  const facts = [
    alert.verdict && verdictBadge({ verdict: alert.verdict }),
    !alert.verdict && !alert.returned_at && h("span", sentence(alert.summary)),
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
    h("p.kind", badge(firing ? severity : ended, tone), kindName(alert.kind)),
    h("a.place", { href, "data-key": alert.id }, place),
    alert.gust_ms !== null && speedFigure(alert.gust_ms, { suspect: alert.verdict === "suspect" }),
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

function silence({ station, feed }) {
  signedForm({
    title: t("Silence {place}", { place: station ?? feed }),
    explanation: t("Its alerts still show here, but no channel hears of them."),
    fields: choiceField(
      t("For"),
      "hours",
      SILENCE_HOURS.map((hours) => [hours, `${hours} h`]),
    ),
    action: t("Silence"),
    submit: ({ hours, ...signed }) =>
      send("silences", { station, feed, ends_at: iso(now() + hours * HOUR), ...signed }),
  });
}
