// Wind, direction, temperature and pressure on one time axis, with flags and events.

import { fill, h, s } from "../dom.js";
import {
  HOUR,
  compass,
  dateTime,
  direction,
  inUnit,
  measure,
  number,
  speed,
  zoneName,
  zonedTime,
} from "../format.js";
import { t, term } from "../language.js";
import {
  SHAPES,
  estimateSign,
  eventHref,
  observationHref,
  verdictMark,
  verdictName,
} from "../parts/labels.js";
import { empty } from "../parts/panels.js";
import { preferences } from "../preferences.js";
import { gridLines, linear, responsive, roundTicks, through, timeTicks } from "./axes.js";

const LEFT = 46;
const RIGHT = 14;
const CAPTION = 30;
const AXIS = 26;
const LONGEST_JOIN = 3 * HOUR; // a longer gap stays a gap
const ROUTINE_FLAGS = ["unit_assumed"];

export function timeline({ series, events, focus = null }) {
  const [from, to] = [Date.parse(series.from), Date.parse(series.to)];
  const period = `${dateTime(from)} – ${dateTime(to)} ${zoneName(to)}`;
  if (!series.points.length) return empty(t("No observations in this period."), period);

  const points = series.points.map((point) => ({ ...point, at: Date.parse(point.time) }));
  const strips = layOut(points, events);
  const bottom = strips.at(-1).bottom;
  const join = Math.max(LONGEST_JOIN, 3000 * series.step_s);
  const cursor = s("line.cursor", { y1: CAPTION, y2: bottom, visibility: "hidden" });
  const readout = h("div.tooltip", { hidden: true, role: "status" });
  let x;
  let chosen = null;

  function draw(width) {
    const across = [LEFT, width - RIGHT];
    x = linear([from, to], across);
    const ticks = timeTicks(from, to, Math.max(3, Math.floor(width / 80)));
    return [
      ticks.map(({ time, label }) =>
        s(
          "text.tick",
          { x: x(time), y: bottom + 18, "text-anchor": x(time) > width - 30 ? "end" : "middle" },
          label,
        ),
      ),
      strips.map((strip) => [
        s("text.caption", { x: LEFT, y: strip.top - 9 }, strip.caption),
        ticks.map(({ time }) =>
          s("line.grid-line", { x1: x(time), x2: x(time), y1: strip.top, y2: strip.bottom }),
        ),
        gridLines(strip.ticks, strip.y, across, strip.label),
        focus !== null && s("line.focus", { x1: x(focus), x2: x(focus), y1: strip.top, y2: strip.bottom }),
        strip.fields.map((field) => trace(points, field, strip, x, join)),
      ]),
      flagMarks(points, x, strips[0].bottom),
      cursor,
      events.map((event) =>
        eventMark(event, x(Date.parse(event.report_time)), strips[0].place(event.gust_ms)),
      ),
    ];
  }

  function choose(index) {
    chosen = index;
    readout.hidden = index === null;
    cursor.setAttribute("visibility", index === null ? "hidden" : "visible");
    if (index === null) return;
    const left = x(points[index].at);
    cursor.setAttribute("transform", `translate(${left})`);
    fill(readout, described(points[index]));
    const beside = left > frame.clientWidth / 2 ? left - readout.offsetWidth - 14 : left + 14;
    readout.style.left = `${Math.max(0, Math.min(beside, frame.clientWidth - readout.offsetWidth))}px`;
  }

  function nearest(distance) {
    return points.reduce(
      (best, point, index) => (distance(point) < distance(points[best]) ? index : best),
      0,
    );
  }

  const open = () =>
    chosen !== null &&
    (location.hash = observationHref({ station: series.station, time: points[chosen].time }));
  const pointAt = (event) =>
    choose(nearest((point) => Math.abs(x(point.at) - event.clientX + frame.getBoundingClientRect().left)));
  const frame = responsive(
    bottom + AXIS,
    {
      tabindex: 0,
      role: "group",
      "data-key": "timeline",
      "aria-label": t("Chart. The arrow keys step through the observations, and Enter opens one."),
      onpointermove: pointAt,
      onpointerdown: pointAt,
      onpointerleave: (event) => event.pointerType === "mouse" && choose(null),
      onblur: () => choose(null),
      onclick: (event) => event.pointerType === "mouse" && !event.target.closest("a") && open(),
      onkeydown(event) {
        if (event.key === "Enter" && event.target === event.currentTarget) open();
        const step = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity }[event.key];
        if (!step) return;
        event.preventDefault();
        const first = nearest((point) => Math.abs(point.at - (focus ?? to)));
        choose(chosen === null ? first : Math.max(0, Math.min(points.length - 1, chosen + step)));
      },
    },
    draw,
  );
  frame.append(readout);
  return h("figure.padded", frame, legend(events, period));
}

/** One strip for each quantity that the station measures. */
function layOut(points, events) {
  const trusted = (field) =>
    points
      .filter((point) => point[field] !== null && !point.suspect.includes(field))
      .map((point) => point[field]);
  const around = (values) => roundTicks(Math.min(...values) - 0.5, Math.max(...values) + 0.5, 2);
  const winds = [
    ...points.flatMap((point) => [point.gust_ms, point.speed_ms]),
    ...events.map((event) => event.gust_ms),
  ];
  const strips = [
    {
      caption: `${t("Gust and mean wind")} (${preferences.unit})`,
      height: 170,
      fields: ["speed_ms", "gust_ms"],
      convert: inUnit,
      ticks: roundTicks(0, inUnit(1.08 * Math.min(120, Math.max(5, ...winds))), 5),
    },
    {
      caption: t("Direction"),
      height: 60,
      fields: ["direction_deg"],
      ticks: [0, 90, 180, 270, 360],
      label: compass,
    },
    ...[
      [`${t("Temperature")} (°C)`, "temperature_c"],
      [`${t("Pressure")} (hPa)`, "pressure_hpa"],
    ]
      .filter(([, field]) => trusted(field).length)
      .map(([caption, field]) => ({ caption, height: 54, fields: [field], ticks: around(trusted(field)) })),
  ];
  let bottom = 0;
  return strips.map(
    ({ convert = (value) => value, label = (tick) => number(tick, tick % 1 ? 1 : 0), ...strip }) => {
      const top = bottom + CAPTION;
      bottom = top + strip.height;
      const [low, high] = [strip.ticks[0], strip.ticks.at(-1)];
      const y = linear([low, high], [bottom, top]);
      const place = (value) => y(Math.max(low, Math.min(high, convert(value)))); // a wild value sits on the edge
      return { ...strip, top, bottom, y, label, place };
    },
  );
}

/** Trusted values make the line; the others stand apart as crosses. */
function trace(points, field, strip, x, join) {
  const position = (point) => [x(point.at), strip.place(point[field])];
  const runs = [];
  const doubted = [];
  let last = null;
  for (const point of points) {
    if (point.suspect.includes(field)) {
      doubted.push(position(point));
    } else if (point[field] !== null && !(field === "direction_deg" && point.speed_ms === 0)) {
      if (!last || point.at - last.at > join || field === "direction_deg") runs.push([]);
      runs.at(-1).push(position(point));
      last = point;
    } else if (field === "gust_ms" && point.speed_ms !== null && !point.suspect.includes("speed_ms")) {
      last = null; // a report with no gust says that there was none
    }
  }
  const floor = (run) => `${through([[run[0][0], strip.bottom], ...run, [run.at(-1)[0], strip.bottom]])}Z`;
  const dotted = runs
    .filter((run) => run.length === 1 || (field === "gust_ms" && points.length < 100))
    .flat();
  return s(
    "g.trace",
    { "data-field": field, class: points.length > 400 ? "dense" : null },
    field === "speed_ms" && s("path.area", { d: runs.map(floor).join("") }),
    s("path.line", { d: runs.map(through).join("") }),
    s("path.dots", { d: dotted.map((point) => `${through([point])}h0`).join("") }),
    s("path.crosses", { d: doubted.map((point) => `${through([point])}m-4-4l8 8m0-8l-8 8`).join("") }),
  );
}

function flagMarks(points, x, y) {
  const flagged = points.filter((point) => point.flags.some((flag) => !ROUTINE_FLAGS.includes(flag)));
  return s("path.flags", { d: flagged.map((point) => `${through([[x(point.at), y]])}v-8`).join("") });
}

function eventMark(event, x, y) {
  const label = `${verdictName(event.verdict)}, ${estimateSign(event)}${speed(event.gust_ms)}, ${zonedTime(event.time)}`;
  const mark = s("path.mark", { d: SHAPES[event.verdict], "data-verdict": event.verdict });
  return s(
    "a",
    {
      href: eventHref(event),
      "aria-label": label,
      tabindex: -1,
      transform: `translate(${x} ${y})scale(1.3)`,
    },
    s("title", label),
    mark,
  );
}

function described(point) {
  const row = (label, field, text) =>
    point[field] !== null && [h("dt", label), h("dd", point.suspect.includes(field) ? h("s", text) : text)];
  return [
    h("b", zonedTime(point.time)),
    h(
      "dl",
      row(t("Gust"), "gust_ms", speed(point.gust_ms)),
      row(t("Mean wind"), "speed_ms", speed(point.speed_ms)),
      row(t("Direction"), "direction_deg", direction(point.direction_deg)),
      row(t("Temperature"), "temperature_c", measure(point.temperature_c, 1, "°C")),
      row(t("Pressure"), "pressure_hpa", measure(point.pressure_hpa, 1, "hPa")),
    ),
    point.flags.length > 0 && h("p.flagged", point.flags.map(term).join(", ")),
  ];
}

function legend(events, period) {
  const key = (field, kind, d, label) =>
    h(
      "span",
      s(
        "svg.key",
        { viewBox: "-9 -6 18 12", "aria-hidden": "true" },
        s("g.trace", { "data-field": field }, s(`path.${kind}`, { d })),
      ),
      label,
    );
  const verdicts = [...new Set(events.map((event) => event.verdict))].sort();
  return h(
    "figcaption.legend",
    key("gust_ms", "line", "M-8 0H8", t("Gust")),
    key("speed_ms", "line", "M-8 0H8", t("Mean wind")),
    key(null, "crosses", "M-4-4l8 8m0-8l-8 8", t("Not trusted")),
    key(null, "flags", "M0-4V4", t("Flagged")),
    verdicts.map((verdict) => h("span", verdictMark(verdict), verdictName(verdict))),
    h("span.aside", period),
  );
}
