// What waits for a person: strong events, and reports that can be read in several ways.

import { list } from "../api.js";
import { h } from "../dom.js";
import { number, zonedTime } from "../format.js";
import { sentence, t } from "../language.js";
import { eventButtons, observationButtons, windText } from "../parts/decisions.js";
import {
  badge,
  eventHref,
  gustFigure,
  leftOutReason,
  named,
  observationHref,
  rawReport,
  stationLabel,
  verdictBadge,
} from "../parts/labels.js";
import { empty, pageHeading, panel } from "../parts/panels.js";

const SHOWN = 50;

export function reviewPage(view) {
  const queue = view.live({
    load: async () => named(await list("review", { limit: SHOWN })),
    when: (change) => ["observations", "fits"].includes(change.kind),
    draw(items) {
      const of = (subject) => items.filter((item) => item.subject === subject);
      return h(
        "div.grid",
        section(t("Strong events"), of("event").map(eventRow), [
          t("No event is waiting."),
          t("Strong gusts come here if they are in doubt, left out of the fits, or far above the record."),
        ]),
        section(t("Doubtful reports"), of("observation").map(reportRow), [
          t("No report is waiting."),
          t("A wind that can be read in several ways comes here, unless the reports around it settle it."),
        ]),
      );
    },
  });
  return [
    pageHeading({
      title: t("Review"),
      below: t("Each decision is kept, with who made it and why, and can be undone."),
    }),
    queue,
  ];
}

function section(title, rows, nothing) {
  const count = badge(`${number(rows.length)}${rows.length === SHOWN ? "+" : ""}`);
  return panel({ title, span: 6, tools: count }, rows.length ? h("ul.rows", rows) : empty(...nothing));
}

function eventRow(event) {
  const finding = { left_out: t("Not in the fits"), above_record: t("Above the record") }[event.listed_as];
  return h(
    "li",
    h(
      "p.spread",
      h("a", { href: eventHref(event) }, stationLabel(event)),
      gustFigure(event),
    ),
    h("p.facts", verdictBadge(event), zonedTime(event.time), finding && badge(finding, "warning")),
    h("p.prose.opening", question(event)),
    h("div.tools", eventButtons(event)),
  );
}

function question({ listed_as, why_not_counted, question: text, reasons }) {
  if (listed_as === "left_out") return leftOutReason(why_not_counted);
  return sentence(listed_as === "above_record" ? text : (reasons[0] ?? ""));
}

function reportRow(observation) {
  return h(
    "li",
    h(
      "p.spread",
      h("a", { href: observationHref(observation) }, stationLabel(observation)),
      h("span.muted", zonedTime(observation.time)),
    ),
    rawReport(observation.raw),
    observation.remarks.map((remark) => h("p.prose.muted", sentence(remark))),
    h(
      "p.badges",
      observation.candidates.map((wind) => badge(windText(wind))),
    ),
    h("div.tools", observationButtons(observation)),
  );
}
