// Open and past alerts, silences, and messages that did not get through.

import { get, list, path, send } from "../api.js";
import { h } from "../dom.js";
import { MINUTE, ago, number, zonedTime } from "../format.js";
import { t } from "../language.js";
import { alertList, byUrgency, kindName } from "../parts/alerts.js";
import { tokenForm } from "../parts/forms.js";
import { named } from "../parts/labels.js";
import { notificationChoices } from "../parts/notifications.js";
import { button, empty, pageHeading, panel, segments } from "../parts/panels.js";

const PAGE = 100;

export function alertsPage(view) {
  const when = (change) => change.kind === "alert";
  const silences = view.live({ load: () => list("silences"), when, everyMs: MINUTE, draw: silenceList });
  const failures = view.live({
    load: () => list("deliveries/failed", { limit: 20 }),
    when,
    everyMs: MINUTE / 4,
    draw: failureList,
  });
  return [
    pageHeading({
      title: t("Alerts"),
      below: t("One storm at one station is one alert."),
      tools: notificationChoices(),
    }),
    h(
      "div.grid",
      alertsPanel(view, when),
      h(
        "div.stack",
        { "data-span": 4 },
        panel({ title: t("Silences") }, silences),
        panel({ title: t("Failed deliveries") }, failures),
      ),
    ),
  ];
}

function alertsPanel(view, when) {
  let state = view.query.get("state") === "resolved" ? "resolved" : "firing";
  let cursors = []; // of the pages before the one shown
  const turn = (to) => {
    cursors = to;
    alerts.refresh();
  };
  const alerts = view.live({
    when,
    async load() {
      const asked = { state, cursor: cursors.at(-1) };
      const page = await get("alerts", { ...asked, limit: PAGE });
      return { ...asked, next: page.next, items: await named(page.items) };
    },
    draw({ state: shown, cursor, items, next }) {
      const nothing = shown === "firing" ? t("No alert is open.") : t("No alert has ended yet.");
      const pager = [
        cursor && button(t("Newer"), () => turn(cursors.slice(0, -1))),
        next && button(t("Older"), () => turn([...cursors, next])),
      ];
      return [
        items.length
          ? alertList(shown === "firing" ? items.sort(byUrgency) : items, { full: true })
          : empty(nothing),
        h("div.tools.foot", pager),
      ];
    },
  });
  const choose = (chosen) => {
    state = chosen;
    view.remember("state", state);
    turn([]);
  };
  const tools = segments(
    t("State"),
    [
      ["firing", t("Firing")],
      ["resolved", t("Ended")],
    ],
    state,
    choose,
  );
  return panel({ title: t("Alerts"), span: 8, tools }, alerts);
}

function silenceList(silences) {
  if (!silences.length)
    return empty(t("Nothing is silenced."), t("Silence a station from one of its alerts."));
  const row = (silence) => {
    const what =
      [silence.site, silence.station, silence.feed, silence.kind && kindName(silence.kind)].filter(Boolean).join(" · ") ||
      t("Every alert");
    const end = () =>
      tokenForm({
        title: t("End the silence"),
        explanation: t("Its alerts that still fire are then sent."),
        action: t("End"),
        submit: () => send(path`silences/${silence.id}`, undefined, "DELETE"),
      });
    return h(
      "li",
      h("p.spread", h("b", what), button(t("End"), end, { key: `end ${silence.id}` })),
      h("p.muted", t("until {time}", { time: zonedTime(silence.ends_at) })),
      h("p.prose", `${silence.who}: ${silence.why}`),
      silence.warning && h("p.prose.failure", silence.warning),
    );
  };
  return h("ul.rows", silences.map(row));
}

function failureList(deliveries) {
  if (!deliveries.length) return empty(t("No delivery has failed."));
  const row = (delivery) =>
    h(
      "li",
      h(
        "p.facts",
        h("b", delivery.channel),
        t("attempts: {count}", { count: number(delivery.attempts) }),
        ago(delivery.queued_at),
      ),
      h("p.prose", delivery.title),
      h("p.prose.failure", delivery.error),
      delivery.held_until &&
        h("p.muted", t("The channel is held until {time}", { time: zonedTime(delivery.held_until) })),
    );
  const resend = () =>
    tokenForm({ title: t("Send all again"), action: t("Send"), submit: () => send("deliveries/resend", {}) });
  return [h("ul.rows", deliveries.map(row)), h("div.tools.foot", button(t("Send all again"), resend))];
}
