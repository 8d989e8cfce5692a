// A station's return levels, and how its 50-year gust has moved.

import { list, path } from "../api.js";
import { levelChart } from "../charts/levels.js";
import { h } from "../dom.js";
import { MISSING, date, dateTime, inUnit, number, speed, speedNumber, zoneName } from "../format.js";
import { sentence, t } from "../language.js";
import { preferences } from "../preferences.js";
import { concerning } from "../view.js";
import { eventHref, leftOutReason, stationHref, verdictBadge, verdictName } from "./labels.js";
import { empty, panel, table } from "./panels.js";

const PLOTTED_YEARS = [1.05, 1.3, 2, 5, 10, 25, 50, 100, 200];
const TABLED_YEARS = [10, 50, 100];
const REVISIONS_SHOWN = 8;
const STORMS_NAMED = 2;

export function fitPanels(view, station) {
  const when = concerning(station, "fits");
  const levels = view.live({
    when: (change) => when(change) || change.events_at?.includes(station),
    load: () => list(path`stations/${station}/fits`, { return_periods: PLOTTED_YEARS }),
    draw: (fits) => returnLevels(station, fits),
  });
  const history = view.live({
    when,
    // Without their samples, which are large and would be compared at each change.
    load: async () =>
      (await list(path`stations/${station}/fits/history`, { limit: REVISIONS_SHOWN })).map(
        ({ fits, ...rest }) => rest,
      ),
    draw: historyTable,
  });
  return [
    panel({ title: t("Return levels"), name: "levels" }, levels),
    panel({ title: t("How the 50-year gust moved"), span: 6 }, history),
  ];
}

function returnLevels(station, fits) {
  const mixed = fits.at(-1);
  if (!fits.some((fit) => fit.levels.length)) {
    const advice = [t("To fetch its history, run"), " ", h("code", `windstream backfill ${station}`)];
    return empty(`${t("No fit yet")}: ${sentence(mixed.reason)}.`, advice);
  }
  const facts = [
    mixed.method.toUpperCase(),
    t("{years} valid years", { years: number(mixed.years, 1) }),
    mixed.station_class && t("class {class}", { class: mixed.station_class }),
    mixed.standardised ? t("standard exposure") : t("as observed, not standardised"),
  ];
  const remarks = fits.flatMap((fit) =>
    fit.reason ? [`${verdictName(fit.storm_type)}: ${sentence(fit.reason)}.`] : fit.notes.map(sentence),
  );
  const regional = mixed.regional?.donors.length ? { ...mixed.regional, storm_type: "regional" } : null;
  const borrowing = regional ?? (mixed.donors?.length ? mixed : null);
  const notes = h(
    "div.padded.muted",
    h("p", facts.filter(Boolean).join(" · ")),
    borrowing && [h("p", sentence(mixed.favoured.summary)), donors(borrowing)],
    [...new Set(remarks)].map((remark) => h("p", remark)),
    mixed.strongest_left_out && leftOut(station, mixed.strongest_left_out),
  );
  return h("div.split", levelChart(fits), h("div", levelTable(regional ? [...fits, regional] : fits), notes));
}

function donors({ donors, own_weight }) {
  const percent = (weight) => `${number(100 * weight, weight < 0.1 ? 1 : 0)}%`;
  const link = ({ station, weight }, place) => [
    place > 0 && ", ",
    h("a", { href: stationHref(station) }, station),
    `\u00a0${percent(weight)}`,
  ];
  const summary = t("Regional scale: {own} from this station, the rest from {count} donors", {
    own: percent(own_weight),
    count: donors.length,
  });
  return h("details", h("summary", summary), h("p", donors.map(link)));
}

function leftOut(station, { time, gust_ms, why }) {
  const link = h("a", { href: eventHref({ station, report_time: time }) }, `${speed(gust_ms)}, ${date(time)}`);
  return h("p", `${t("Strongest storm left out")}: `, link, `; ${leftOutReason(why)}.`);
}

function levelTable(fits) {
  const column = (years) => ({
    title: t("{years} years", { years: number(years) }),
    numeric: true,
    cell(fit) {
      const level = fit.levels.find((each) => each.return_period === years);
      if (!level) return MISSING;
      const interval = h("small.muted", `${speedNumber(level.lower_ms)}–${speedNumber(level.upper_ms)}`);
      return h(
        "span.level",
        { "data-level": `${fit.storm_type} ${years}` },
        h("span", h("b", speedNumber(level.gust_ms)), years > fit.supported_years && tooShort()),
        interval,
      );
    },
  });
  const tooShort = () => h("span", { title: t("The record is too short for this level.") }, "*");
  const describe = (fit) => {
    if (fit.storm_type === "regional")
      return h("span.level", h("span", t("Regional")), h("small.muted", t("all storm types")));
    const goodness = fit.goodness ? ` · R² ${number(fit.goodness.r_squared, 2)}` : "";
    return h(
      "span.level",
      verdictBadge({ verdict: fit.storm_type }),
      h("small.muted", t("{count} storms", { count: fit.storms }), goodness),
    );
  };
  const first = { title: t("{unit}, 95% interval", { unit: preferences.unit }), cell: describe };
  return table([first, ...TABLED_YEARS.map(column)], fits);
}

function historyTable(revisions) {
  if (!revisions.length)
    return empty(
      t("No fit has been stored yet."),
      t("One is kept each time the storms or the decisions change."),
    );
  const moved = ({ moved_ms }) =>
    moved_ms === null ? MISSING : `${moved_ms > 0 ? "+" : ""}${number(inUnit(moved_ms), 2)}`;
  return table(
    [
      { title: `${t("Time")} (${zoneName()})`, cell: (revision) => dateTime(revision.made_at) },
      { title: t("50-year gust"), numeric: true, cell: (revision) => speed(revision.gust_50_ms) },
      { title: t("Change"), numeric: true, cell: moved },
      { title: t("Cause"), cell: cause },
    ],
    revisions,
  );
}

function cause({ station, changes, storms_added, storms_removed }) {
  const storms = [
    ...storms_added.map((storm) => ({ ...storm, sign: "+" })),
    ...storms_removed.map((storm) => ({ ...storm, sign: "−" })),
  ];
  const largest = storms.sort((a, b) => b.gust_ms - a.gust_ms).slice(0, STORMS_NAMED);
  const link = (storm) =>
    h(
      "a",
      { href: eventHref({ station, report_time: storm.time }) },
      `${storm.sign} ${speed(storm.gust_ms)}, ${date(storm.time)}`,
    );
  return h(
    "span.level",
    h("span.prose", changes.map(sentence).join(", ")),
    largest.map((storm) => h("small", link(storm))),
  );
}
