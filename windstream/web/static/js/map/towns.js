// Town names, for a map that is zoomed in. The file lists the largest first, so they win the room.

import { project } from "./outlines.js";

export const TOWNS_FROM_SCALE = 40; // pixels in a degree of longitude: a state or two fills the map

const AREA_PER_TOWN_PX = 16_000;
const CLEARANCE_PX = { x: 26, y: 26 };
const INK = "#8193a8";

let loading;

export function loadTowns() {
  loading ??= fetch("static/towns.json")
    .then((reply) => reply.json())
    .then(({ towns }) => towns.map(([name, ...place]) => ({ name, ...project(...place) })))
    .catch(() => {
      loading = null; // the map is of use without them, and the next redraw tries again
    });
  return loading;
}

/** Name the towns in sight, clear of each other and of the `occupied` boxes {left, right, y} of the map's layer. */
export function drawTowns(context, map, towns, occupied) {
  const named = [];
  const overlap = (a, b, x, y) => a.left - x < b.right && a.right + x > b.left && Math.abs(a.y - b.y) < y;
  context.font = `italic 11px ${getComputedStyle(context.canvas).fontFamily}`;
  Object.assign(context, { fillStyle: INK, textBaseline: "middle", textAlign: "left" });
  for (const town of towns) {
    if (named.length > (map.width * map.height) / AREA_PER_TOWN_PX) break;
    const { x, y } = map.toScreen(town);
    if (x < 0 || x > map.width || y < 8 || y > map.height - 8) continue;
    const length = context.measureText(town.name).width;
    // A station often stands in its town, so the name may have to step aside.
    const sides = [
      [x + 5, y],
      [x - 5 - length, y],
      [x - length / 2, y + 17],
      [x - length / 2, y - 17],
    ].map(([left, middle]) => ({ left, right: left + length, y: middle }));
    const crowds = (other) => overlap(sides[0], other, CLEARANCE_PX.x, CLEARANCE_PX.y);
    const isFree = (box) =>
      box.left > 0 &&
      box.right < map.width &&
      ![occupied, named].some((boxes) => boxes.some((other) => overlap(box, other, 2, 13)));
    const box = !named.some(crowds) && sides.find(isFree);
    if (!box) continue;
    named.push(box);
    context.fillRect(x - 1, y - 1, 2, 2);
    context.fillText(town.name, box.left, box.y);
  }
}
