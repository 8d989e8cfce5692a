// How verdicts, speeds, stations and flags are shown everywhere. No meaning rests on colour alone.

import { MOST_IDS, list, path } from "../api.js";
import { h, s } from "../dom.js";
import { speed, speedNumber } from "../format.js";
import { sentence, t, term } from "../language.js";
import { preferences } from "../preferences.js";

/** Outlines about the origin, for badges and charts alike. */
export const SHAPES = {
  synoptic: "M-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0",
  non_synoptic: "M0-5.5L5.5 4.5H-5.5Z",
  suspect: "M-5-3l2-2 3 3 3-3 2 2-3 3 3 3-2 2-3-3-3 3-2-2 3-3Z",
  undetermined: "M0-5.5L5.5 0 0 5.5-5.5 0Z",
  mixed: "M-4-4H4V4H-4Z",
};

/** Of a verdict, or of a fit's storm type. */
export function verdictName(verdict) {
  return {
    synoptic: t("Synoptic"),
    non_synoptic: t("Non-synoptic"),
    suspect: t("Suspect"),
    undetermined: t("Undetermined"),
    mixed: t("Mixed"),
  }[verdict];
}

export function verdictMark(verdict) {
  return s(
    "svg.mark",
    { viewBox: "-6 -6 12 12", "aria-hidden": "true", "data-verdict": verdict },
    s("path", { d: SHAPES[verdict] }),
  );
}

export function verdictBadge({ verdict, final = true }) {
  const provisional = !final && h("span.muted", t("provisional"));
  return h(
    "span.verdict",
    { "data-verdict": verdict },
    verdictMark(verdict),
    verdictName(verdict),
    provisional,
  );
}

/** Why the fits leave an event out, from its `why_not_counted`. */
export function leftOutReason(why) {
  const reasons = {
    suspect: t("it is suspect"),
    override: t("an operator has excluded its day"),
    no_valid_time: t("its day has no valid time"),
  };
  return reasons[why] ?? t("it lies in a bad period ({fault})", { fault: term(why) });
}

export const badge = (text, tone) => h("span.badge", { "data-tone": tone }, text);
export const flagBadges = (flags) =>
  h(
    "span.badges",
    flags.map((flag) => badge(term(flag))),
  );
export const rawReport = (text) =>
  h(
    "code.raw",
    text.split(/(?<=[,;])/).map((part) => [part, h("wbr")]),
  );
export const reasonList = (reasons) =>
  h(
    "ul.reasons",
    reasons.map((reason) => h("li", sentence(reason))),
  );

/** Whether an event's or an alert's gust is the equivalent gust of a mean wind, which nobody measured. */
export const isEstimate = (gust) => gust.estimated ?? gust.features?.peak_kind === "equivalent";
export const estimateSign = (gust) => (isEstimate(gust) ? "≈" : "");

export function gustText(gust) {
  const title = isEstimate(gust) && t("No gust was reported. This one is estimated from the mean wind.");
  return h("span", { title }, estimateSign(gust), speed(gust.gust_ms));
}

/** An event's or an alert's gust, to be read from across the room. One that is not trusted is struck through. */
export function gustFigure(gust) {
  const title = isEstimate(gust) && t("No gust was reported. This one is estimated from the mean wind.");
  return h(
    "span.figure",
    { title },
    estimateSign(gust),
    h(gust.verdict === "suspect" ? "s" : "b", speedNumber(gust.gust_ms)),
    h("small", preferences.unit),
    isEstimate(gust) && h("small.estimate", t("estimate")),
  );
}

export const stationHref = (station) => path`#/stations/${station}`;
export const eventHref = (event) => path`#/events/${event.station}/${event.report_time}`;
export const observationHref = ({ station, time }) => path`#/observations/${station}/${time}`;

export function stationLabel({ station, name }) {
  return h("span.station", h("b", station), name && [" ", h("span", name)]);
}

export function stationLink(row) {
  return h("a", { href: stationHref(row.station) }, stationLabel(row));
}

const names = new Map();

/** The rows, each with the `name` of its `station`. */
export async function named(rows) {
  const unknown = [...new Set(rows.map((row) => row.station))].filter((id) => id && !names.get(id));
  while (unknown.length) {
    for (const { station, name } of await list("latest", { stations: unknown.splice(0, MOST_IDS) }))
      names.set(station, name);
  }
  return rows.map((row) => ({ ...row, name: names.get(row.station) }));
}
