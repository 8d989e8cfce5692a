// How much of a station's record counts, and what is left out.

import { get, path, send } from "../api.js";
import { h } from "../dom.js";
import { day, number, percent, speed } from "../format.js";
import { sentence, t, term } from "../language.js";
import { concerning } from "../view.js";
import { field, signedForm } from "./forms.js";
import { badge } from "./labels.js";
import { button, panel } from "./panels.js";
import { monthName, referenceSection } from "./reference.js";

export function healthPanel(view, station) {
  const health = view.live({
    when: concerning(station, "fits"),
    load: () => get(path`stations/${station}/health`),
    draw,
  });
  const exclude = () =>
    askOverride(station, "exclude", t("Exclude days"), t("Their storms and their time leave the fits."));
  return panel(
    { title: t("Health and excluded periods"), span: 8, tools: button(t("Exclude days"), exclude) },
    health,
  );
}

function draw(health) {
  const { station, months, periods, overrides, excluded, change_points, valid_years, excluded_years } = health;
  const totals = t("{valid} valid years; {excluded} excluded.", {
    valid: number(valid_years, 1),
    excluded: number(excluded_years, 1),
  });
  const stretches = excluded.length
    ? h(
        "p.badges",
        excluded.map((stretch) => badge(days(stretch), "warning")),
      )
    : h("p.muted", t("No period is excluded."));
  return [
    h("div.padded", h("p", totals), coverage(months), stretches),
    h(
      "ul.rows",
      periods.map((period) => badPeriod(station, period)),
      change_points.map(changePoint),
      overrides.map((override, index) => overrideRow(override, index === 0)),
    ),
    health.reference && referenceSection(health.reference),
  ];
}

/** A column for each year and a cell for each month: the brighter, the more of it counts. */
function coverage(months) {
  const years = [...new Set(months.map(({ month }) => month.slice(0, 4)))];
  const cell = ({ month, coverage: share, excluded_hours }) => {
    const title = `${monthName(month)}: ${percent(share)}`;
    const style = { "--share": percent(Math.min(1, share)), "grid-column": Number(month.slice(5)) };
    return h("i", { title, style, class: excluded_hours ? "excluded" : null });
  };
  const year = (name) =>
    h("div.year", h("small", name), h("div", months.filter(({ month }) => month.startsWith(name)).map(cell)));
  const key = (share, label, kind) => h("span", h("i", { style: { "--share": share }, class: kind }), label);
  return [
    h("div.coverage", { role: "img", "aria-label": t("Coverage by month") }, years.map(year)),
    h(
      "p.legend.coverage-key",
      t("Coverage by month"),
      key("0%", "0%"),
      key("50%", "50%"),
      key("100%", "100%"),
      key("0%", t("with excluded days"), "excluded"),
    ),
  ];
}

function badPeriod(station, period) {
  const state = {
    in_force: { speeds: t("Excluded"), means: t("Storms still count"), directions: t("Directions excluded") }[
      period.excludes
    ],
    partly_kept: t("Partly kept"),
    kept: t("Kept"),
  }[period.state];
  const keep = () =>
    askOverride(station, "keep", t("Keep"), t("These days count, whatever the rules say."), period);
  return h(
    "li",
    h(
      "div.spread",
      h(
        "p.facts",
        h("b.opening", term(period.fault)),
        days(period),
        badge(state, period.state === "kept" ? "good" : "warning"),
      ),
      period.state !== "kept" && button(t("Keep"), keep, { key: `keep ${period.fault} ${period.first_day}` }),
    ),
    h("p.prose.opening", sentence(period.reason)),
    period.top_gust_ms !== null && h("p.muted", `${t("Top gust")}: ${speed(period.top_gust_ms)}`),
  );
}

function changePoint({ month, ratio }) {
  const fact = t("The mean wind steps to {share} of what it was. Nothing is excluded for this.", {
    share: percent(ratio),
  });
  return h("li", h("p.facts", h("b", t("Change of level")), monthName(month)), h("p", fact));
}

function overrideRow(override, isLatest) {
  const action = { exclude: t("Excluded"), keep: t("Kept"), undo: t("Undone") }[override.action];
  const undo = () =>
    askOverride(override.station, "undo", t("Undo"), t("The rules decide again."), override);
  return h(
    "li",
    h(
      "div.spread",
      h("p.facts", h("b", action), days(override)),
      isLatest && override.action !== "undo" && button(t("Undo"), undo),
    ),
    h("p.prose", `${override.who}: ${override.why}`),
  );
}

function days({ first_day, last_day }) {
  return `${day(first_day)} – ${last_day ? day(last_day) : t("until further notice")}`;
}

function askOverride(station, action, label, explanation, { first_day, last_day } = {}) {
  const first = field(
    t("First day (UTC)"),
    h("input", { name: "first_day", type: "date", required: true, value: first_day }),
  );
  const last = field(t("Last day, if any"), h("input", { name: "last_day", type: "date", value: last_day }));
  signedForm({
    title: `${label}: ${station}`,
    explanation,
    fields: h("div.fields", first, last),
    action: label,
    submit: (values) =>
      send(path`stations/${station}/overrides`, { ...values, action, last_day: values.last_day || null }),
  });
}
