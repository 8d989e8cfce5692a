// A storm played back on the map, with a time slider.

import { fill, h } from "../dom.js";
import { HOUR, iso, number, zonedTime } from "../format.js";
import { t } from "../language.js";
import { button } from "../parts/panels.js";
import { project } from "./outlines.js";
import { windMap } from "./winds.js";

const WHOLE_PLAY_MS = 15_000;
const LONGEST_FRAME_MS = 700;
const SHOWN_FOR = 1.5 * HOUR; // an older wind is drawn as stale
const OUTLINE = { strokeStyle: "#ffbb5588", fillStyle: "#ffbb550d", lineWidth: 1 };

/** `area` is the footprint's GeoJSON geometry, or null. The address keeps the time as `t`. */
export function stormReplay(view, storm, replay, area) {
  const frames = framesOf(replay, storm);
  const polygons = area?.type === "Polygon" ? [area.coordinates] : (area?.coordinates ?? []);
  const rings = polygons.map(([ring]) => ring.map(([longitude, latitude]) => project(latitude, longitude)));
  const map = windMap(view, {
    label: t("Replay"),
    ringed: t("Peak gust in the last hour"),
    isOld: (wind) => wind.isOld,
    when: zonedTime,
    drawBelow: (context, canvas) => drawOutline(context, canvas, rings),
  });

  const wanted = Date.parse(view.query.get("t")) || Date.parse(storm.start);
  const slider = h("input", { type: "range", min: 0, max: frames.length - 1, "aria-label": t("Time") });
  slider.value = frames.findLastIndex((time) => time <= wanted);
  const readout = h("output");
  const play = button(t("Play"), () => (timer ? pause() : start()), { primary: true, key: "play" });
  let timer = null;

  function show() {
    const time = frames[slider.value];
    const past = storm.gales.filter((gale) => Date.parse(gale.time) <= time);
    const hit = stationsOf(past);
    map.showWinds(replay.stations.map((station) => windAt(station, time)));
    map.ring(stationsOf(past.filter((gale) => time - Date.parse(gale.time) < HOUR)));
    slider.ariaValueText = zonedTime(time);
    const counts = { count: number(hit.size), all: number(storm.stations.length) };
    fill(readout, h("b", zonedTime(time)), h("small.muted", t("{count} of {all} stations hit", counts)));
  }

  function start() {
    if (slider.value === slider.max) slider.value = 0;
    show();
    play.textContent = t("Pause");
    timer = setInterval(
      () => {
        slider.stepUp();
        show();
        if (slider.value === slider.max) pause();
      },
      Math.min(LONGEST_FRAME_MS, WHOLE_PLAY_MS / frames.length),
    );
  }

  function pause() {
    clearInterval(timer);
    timer = null;
    play.textContent = t("Play");
    view.remember("t", iso(frames[slider.value]));
  }

  slider.addEventListener("input", show);
  slider.addEventListener("change", pause);
  view.signal.addEventListener("abort", () => clearInterval(timer));
  show();
  return [h("div.player", play, slider, readout), map.element];
}

const stationsOf = (gales) => new Set(gales.map((gale) => gale.station));

/** The end of each step in which something was reported, so that hourly data plays by the hour. */
function framesOf({ stations, step_s }, { gales }) {
  const stepMs = 1000 * step_s;
  const times = [...stations.flatMap(({ winds }) => winds), ...gales].map(({ time }) => Date.parse(time));
  return [...new Set(times.map((time) => Math.ceil(time / stepMs) * stepMs))].sort((a, b) => a - b);
}

function windAt({ winds, ...place }, time) {
  const wind = winds.findLast((each) => Date.parse(each.time) <= time);
  if (!wind) return { ...place, time, gust_ms: null, speed_ms: null, direction_deg: null };
  return { ...place, ...wind, isOld: time - Date.parse(wind.time) > SHOWN_FOR };
}

function drawOutline(context, map, rings) {
  Object.assign(context, OUTLINE);
  for (const ring of rings) {
    context.beginPath();
    for (const { x, y } of ring.map((corner) => map.toScreen(corner))) context.lineTo(x, y);
    context.fill();
    context.stroke();
  }
}
