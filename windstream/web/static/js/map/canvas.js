// A map that pans and zooms by mouse, touch and keyboard. What lies on it is up to its layer.

import { fill, h } from "../dom.js";
import { t } from "../language.js";
import { drawOutlines, loadOutlines, project } from "./outlines.js";
import { TOWNS_FROM_SCALE, drawTowns, loadTowns } from "./towns.js";

const SOUTH_AMERICA = [project(12, -82), project(-50, -34)];
const LEAST_SPAN = 8; // in the world's units, so that one station still shows its country
const MOST_PIXELS_PER_UNIT = 600;
const MARGIN_PX = 44;
const KEY_STEP_PX = 80;
const CLICK_PX = 5;

export class MapCanvas {
  #canvas;
  #tooltip = h("div.tooltip", { hidden: true });
  #outlines = null;
  #towns = null;
  #credit = h("small.credit");
  #home = SOUTH_AMERICA;
  #leastSpan = LEAST_SPAN;
  #moved = false;
  #frame = null;
  #pointers = new Map();
  #travelPx = 0;

  /**
   * `layer.draw(context, map)` paints over the outlines, in pixels: `map.toScreen(project(latitude, longitude))`.
   * It may return the boxes {left, right, y} of its marks and labels, which town names then keep clear of.
   * `layer.pick(x, y)` may give the {content, href} of what lies at a pixel.
   * `layer.click(x, y)` hears of a click on anything that has no href.
   */
  constructor(layer, { label, signal }) {
    this.layer = layer;
    this.centre = { x: 0, y: 0 };
    this.scale = 1; // pixels in one unit of the world
    this.width = this.height = 0;
    this.#canvas = h("canvas", {
      tabindex: 0,
      role: "img",
      "aria-label": `${label}. ${t("The arrow keys move the map; + and − zoom.")}`,
    });
    const control = (sign, name, onclick) =>
      h("button.button", { "aria-label": name, title: name, onclick }, sign);
    const controls = h(
      "div.map-controls",
      control("+", t("Zoom in"), () => this.#zoom(1.6)),
      control("−", t("Zoom out"), () => this.#zoom(1 / 1.6)),
      control("⌂", t("Show everything"), () => this.#goHome()),
    );
    this.element = h("div.map", this.#canvas, controls, this.#tooltip, this.#credit);
    this.#listen();

    const observer = new ResizeObserver(([{ contentRect }]) => {
      [this.width, this.height] = [contentRect.width, contentRect.height];
      if (!this.#moved) this.#goHome();
      this.redraw();
    });
    observer.observe(this.element);
    signal.addEventListener("abort", () => observer.disconnect());
    loadOutlines().then((outlines) => {
      this.#outlines = outlines;
      this.redraw();
    });
  }

  /** Keep these projected points in sight, until the user moves the map. */
  frame(points, leastSpan = LEAST_SPAN) {
    this.#leastSpan = leastSpan;
    const extreme = (pick, axis) =>
      points.reduce((found, point) => pick(found, point[axis]), points[0][axis]);
    this.#home = points.length
      ? [Math.min, Math.max].map((pick) => ({ x: extreme(pick, "x"), y: extreme(pick, "y") }))
      : SOUTH_AMERICA;
    if (!this.#moved) this.#goHome();
  }

  toScreen({ x, y }) {
    return {
      x: (x - this.centre.x) * this.scale + this.width / 2,
      y: (y - this.centre.y) * this.scale + this.height / 2,
    };
  }

  redraw() {
    this.#frame ??= requestAnimationFrame(() => {
      this.#frame = null;
      if (this.width && this.height) this.#draw();
    });
  }

  #draw() {
    const ratio = devicePixelRatio;
    const [width, height] = [Math.round(this.width * ratio), Math.round(this.height * ratio)];
    if (this.#canvas.width !== width || this.#canvas.height !== height)
      Object.assign(this.#canvas, { width, height });
    const context = this.#canvas.getContext("2d");
    context.reset();
    if (this.#outlines) {
      const origin = this.toScreen({ x: 0, y: 0 });
      const { scale } = this;
      const box = {
        left: -origin.x / scale,
        right: (this.width - origin.x) / scale,
        top: -origin.y / scale,
        bottom: (this.height - origin.y) / scale,
      };
      context.setTransform(ratio * scale, 0, 0, ratio * scale, ratio * origin.x, ratio * origin.y);
      drawOutlines(context, this.#outlines, box, 1 / scale / ratio);
    }
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    context.save();
    const occupied = this.layer.draw(context, this) ?? [];
    context.restore();
    this.#nameTowns(context, occupied);
  }

  #nameTowns(context, occupied) {
    const isClose = this.scale >= TOWNS_FROM_SCALE;
    const isNamed = isClose && this.#towns;
    this.#credit.textContent = isNamed ? "Natural Earth · GeoNames (CC BY 4.0)" : "Natural Earth";
    if (isNamed) drawTowns(context, this, this.#towns, occupied);
    else if (isClose)
      loadTowns().then((towns) => {
        this.#towns = towns;
        if (towns) this.redraw();
      });
  }

  /** Keep where the map stands in the address, so that a wall screen comes back to its own region. */
  keepPlace(view) {
    const [x, y, scale] = (view.query.get("at") ?? "").split("_").map(Number);
    if (Math.abs(x) <= 180 && Math.abs(y) <= 180 && scale > 0 && scale <= MOST_PIXELS_PER_UNIT) {
      Object.assign(this, { centre: { x, y }, scale });
      this.#moved = true;
    }
    const place = () => [this.centre.x, this.centre.y, this.scale].map((value) => value.toFixed(2)).join("_");
    view.keep(() => view.remember("at", this.#moved ? place() : null), { everyMs: 1000 });
  }

  #goHome() {
    const [first, last] = this.#home;
    const fitting = (pixels, span) => Math.max(1, pixels - 2 * MARGIN_PX) / Math.max(this.#leastSpan, span);
    this.centre = { x: (first.x + last.x) / 2, y: (first.y + last.y) / 2 };
    const scales = [fitting(this.width, last.x - first.x), fitting(this.height, last.y - first.y)];
    this.scale = Math.min(MOST_PIXELS_PER_UNIT, ...scales);
    this.#moved = false;
    this.redraw();
  }

  #pan(rightPx, downPx) {
    const onEarth = (value) => Math.max(-180, Math.min(180, value));
    this.centre = {
      x: onEarth(this.centre.x - rightPx / this.scale),
      y: onEarth(this.centre.y - downPx / this.scale),
    };
    this.#moved = true;
    this.#tooltip.hidden = true;
    this.redraw();
  }

  /** Zoom, leaving what is at this pixel where it is. */
  #zoom(factor, x = this.width / 2, y = this.height / 2) {
    const scale = Math.max(
      Math.min(this.scale, this.width / 400),
      Math.min(MOST_PIXELS_PER_UNIT, this.scale * factor),
    );
    const drift = 1 - scale / this.scale;
    this.scale = scale;
    this.#pan((x - this.width / 2) * drift, (y - this.height / 2) * drift);
  }

  #listen() {
    const on = (name, listener) => this.#canvas.addEventListener(name, listener, { passive: false });
    const place = (event) => ({ x: event.offsetX, y: event.offsetY });
    on("pointerdown", (event) => {
      this.#canvas.setPointerCapture(event.pointerId);
      this.#travelPx = this.#pointers.size ? Infinity : 0;
      this.#pointers.set(event.pointerId, place(event));
    });
    on("pointermove", (event) =>
      this.#pointers.has(event.pointerId)
        ? this.#drag(event.pointerId, place(event))
        : this.#hover(place(event)),
    );
    on("pointerup", (event) => {
      const isClick = this.#pointers.delete(event.pointerId) && this.#travelPx < CLICK_PX;
      if (!isClick || event.button !== 0) return;
      const href = this.layer.pick?.(event.offsetX, event.offsetY)?.href;
      if (href) location.hash = href;
      else this.layer.click?.(event.offsetX, event.offsetY);
    });
    on("pointercancel", (event) => this.#pointers.delete(event.pointerId));
    on("pointerleave", () => (this.#tooltip.hidden = true));
    on("wheel", (event) => {
      event.preventDefault();
      this.#zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), event.offsetX, event.offsetY);
    });
    on("keydown", (event) => this.#press(event));
  }

  #drag(pointerId, to) {
    const from = this.#pointers.get(pointerId);
    const [, other] = [...this.#pointers].find(([id]) => id !== pointerId) ?? [];
    const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
    this.#pointers.set(pointerId, to);
    this.#travelPx += apart(from, to);
    if (other) this.#zoom(Math.max(1, apart(to, other)) / Math.max(1, apart(from, other)), other.x, other.y);
    else this.#pan(to.x - from.x, to.y - from.y);
  }

  #hover({ x, y }) {
    const picked = this.layer.pick?.(x, y);
    const tooltip = this.#tooltip;
    tooltip.hidden = !picked;
    this.#canvas.style.cursor = picked?.href ? "pointer" : "";
    if (!picked) return;
    fill(tooltip, picked.content);
    tooltip.style.left = `${Math.max(0, x > this.width / 2 ? x - tooltip.offsetWidth - 14 : x + 14)}px`;
    tooltip.style.top = `${Math.max(0, y > this.height / 2 ? y - tooltip.offsetHeight - 14 : y + 14)}px`;
  }

  #press(event) {
    const act = {
      ArrowLeft: () => this.#pan(KEY_STEP_PX, 0),
      ArrowRight: () => this.#pan(-KEY_STEP_PX, 0),
      ArrowUp: () => this.#pan(0, KEY_STEP_PX),
      ArrowDown: () => this.#pan(0, -KEY_STEP_PX),
      "+": () => this.#zoom(1.6),
      "=": () => this.#zoom(1.6),
      "-": () => this.#zoom(1 / 1.6),
      Home: () => this.#goHome(),
    }[event.key];
    if (!act || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    act();
  }
}
