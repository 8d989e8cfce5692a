// A station's monthly mean winds beside those of its reanalysis series.

import { gridLines, linear, responsive, roundTicks, through } from "../charts/axes.js";
import { h, s } from "../dom.js";
import { inUnit, number, percent, speed, timeAs } from "../format.js";
import { t } from "../language.js";
import { preferences } from "../preferences.js";

const HEIGHT = 220;
const MARGIN = { top: 28, right: 12, bottom: 24, left: 34 };
const TICK_WIDTH = 60;
// The classes of the timeline's traces give the two lines their colours.
const COLOURS = { station_ms: "speed_ms", reference_ms: "temperature_c" };

export function referenceSection({ source, height_m, months, steps, difference_total, difference_absolute }) {
  const differences = () =>
    t("The station differs from it by {total} in total, and by {absolute} without regard to sign.", {
      total: `${difference_total > 0 ? "+" : ""}${percent(difference_total)}`,
      absolute: percent(difference_absolute),
    });
  const step = ({ month, ratio }) =>
    t("In {month} the reanalysis itself steps to {share} of what it was. The station is not blamed.", {
      month: monthName(month),
      share: percent(ratio),
    });
  return h(
    "figure.padded",
    h("p.facts", h("b", t("Reanalysis")), `${source}, ${number(height_m)} m`),
    months.length ? chart(months, steps) : h("p.muted", t("It has no month in common with the station.")),
    difference_total !== null && h("p", differences()),
    steps.map((each) => h("p.muted", step(each))),
  );
}

export function monthName(month) {
  return timeAs(`${month}-01`, { month: "long", year: "numeric", timeZone: "UTC" });
}

function chart(months, steps) {
  const names = { station_ms: t("Station"), reference_ms: t("Reanalysis") };
  const [first, last] = [months[0], months.at(-1)].map(count);
  const top = Math.max(...months.flatMap((month) => [month.station_ms, month.reference_ms]));
  const ticks = roundTicks(0, inUnit(top), 5);
  const floor = HEIGHT - MARGIN.bottom;
  const y = linear([0, ticks.at(-1)], [floor, MARGIN.top]);

  function draw(width) {
    const across = [MARGIN.left, width - MARGIN.right];
    const x = linear([first - 0.5, last + 0.5], across);
    const every = 12 * Math.ceil(((last - first + 1) * TICK_WIDTH) / 12 / width);
    const labelled = Array.from({ length: last - first + 1 }, (_, index) => first + index).filter(
      (month) => month % every === 0 || (month === first && last - first < 12 && last % 12 >= first % 12),
    );
    const trace = (field) => {
      const point = (month) => [x(count(month)), y(inUnit(month[field]))];
      const lines = unbroken(months).map((run) => through(run.map(point)));
      const dots = months.map((month) => `${through([point(month)])}h0`);
      return s(
        "g.trace.dense",
        { "data-field": COLOURS[field] },
        s("path", { d: lines.join("") }),
        s("path.dots", { d: dots.join("") }),
      );
    };
    const column = (month) =>
      s(
        "rect",
        {
          x: x(count(month) - 0.5),
          y: MARGIN.top,
          width: x(1) - x(0),
          height: floor - MARGIN.top,
          fill: "var(--warning)",
          opacity: month.excluded ? 0.18 : 0,
        },
        s("title", `${monthName(month.month)}: ${speed(month.station_ms)} / ${speed(month.reference_ms)}`),
      );
    return [
      s("text.caption", { x: MARGIN.left, y: 14 }, `${t("Monthly mean wind")} (${preferences.unit})`),
      gridLines(ticks, y, across, (tick) => number(tick, tick % 1 ? 1 : 0)),
      labelled.map((month) =>
        s("text.tick", { x: x(month), y: floor + 17, "text-anchor": "middle" }, `${Math.floor(month / 12)}`),
      ),
      steps
        .map(count)
        .filter((month) => month > first && month <= last)
        .map((month) => s("line.focus", { x1: x(month - 0.5), x2: x(month - 0.5), y1: MARGIN.top, y2: floor })),
      Object.keys(names).map(trace),
      months.map(column),
    ];
  }

  const key = ([field, name]) => {
    const line = s("g.trace", { "data-field": COLOURS[field] }, s("path", { d: "M0 0H24" }));
    return h("span", s("svg.key", { viewBox: "0 -6 24 12", "aria-hidden": "true" }, line), name);
  };
  return [
    responsive(HEIGHT, { role: "img", "aria-label": t("Monthly mean wind") }, draw),
    h(
      "p.legend",
      Object.entries(names).map(key),
      months.some((month) => month.excluded) && h("span.aside", t("Shaded months have excluded days.")),
    ),
  ];
}

/** Months since the year 0. */
function count({ month }) {
  return 12 * Number(month.slice(0, 4)) + Number(month.slice(5)) - 1;
}

/** The runs of consecutive months, so that no line crosses a gap. */
function unbroken(months) {
  const runs = [];
  months.forEach((month, index) => {
    if (!index || count(month) > count(months[index - 1]) + 1) runs.push([]);
    runs.at(-1).push(month);
  });
  return runs;
}
