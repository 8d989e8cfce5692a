// Sites on a map: each one's shape and reach, in the colour of its state.

import { project } from "./outlines.js";

const KM_PER_DEGREE = 111.19;
const COLOURS = { warning: "#ff7a66", watch: "#ffc857", blind: "#93a4b8", clear: "#4fd1b5" };
const DASHES = { warning: [], watch: [7, 3], blind: [2, 3], clear: [] };
const SEA = "#0a111a";
const MARK_PX = 7;
const MOST_LABELS = 40;

/** A site in the map's own units, with a `reach` in them too, and the corners of the box that holds it. */
export function projectedSite(site) {
  const parts = partsOf(site.geometry).map(({ type, paths }) => ({
    type,
    paths: paths.map((path) => path.map(([longitude, latitude]) => project(latitude, longitude))),
  }));
  const points = parts.flatMap((part) => part.paths.flat());
  const anchor = points.reduce((top, point) => (point.y < top.y ? point : top));
  const stretch = Math.cosh((anchor.y * Math.PI) / 180); // of the Mercator projection
  const reach = (site.radius_km / KM_PER_DEGREE) * stretch;
  const corner = (pick, margin) => {
    const along = (axis) => points.reduce((found, point) => pick(found, point[axis]), anchor[axis]) + margin;
    return { x: along("x"), y: along("y") };
  };
  return { site, parts, anchor, reach, corners: [corner(Math.min, -reach), corner(Math.max, reach)] };
}

/** Paint the worst last, so that it lies on top. */
export function drawSites(context, map, shapes) {
  context.save();
  Object.assign(context, { lineCap: "round", lineJoin: "round" });
  for (const shape of inSight(map, shapes).toReversed()) drawSite(context, map, shape);
  context.restore();
}

function inSight(map, shapes) {
  return shapes.filter(({ corners }) => {
    const [first, last] = corners.map((corner) => map.toScreen(corner));
    return last.x > 0 && first.x < map.width && last.y > 0 && first.y < map.height;
  });
}

/** The site whose mark, line or area is at a pixel. */
export function siteAt(context, map, shapes, x, y) {
  context.save();
  context.resetTransform();
  context.lineWidth = 2 * MARK_PX;
  const found = shapes.find((shape) => {
    const anchor = map.toScreen(shape.anchor);
    const isOn = (part) => {
      const path = pathOf(part, map);
      return (
        context.isPointInStroke(path, x, y) ||
        (part.type === "Polygon" && context.isPointInPath(path, x, y, "evenodd"))
      );
    };
    return Math.hypot(anchor.x - x, anchor.y - y) < 2 * MARK_PX || shape.parts.some(isOn);
  });
  context.restore();
  return found?.site;
}

function drawSite(context, map, { site, parts, anchor, reach, corners }) {
  const colour = COLOURS[site.state];
  const wash = `${colour}${site.state === "warning" ? "30" : "16"}`;
  const isTiny = (corners[1].x - corners[0].x + corners[1].y - corners[0].y - 4 * reach) * map.scale < MARK_PX;
  for (const part of parts) {
    const path = pathOf(part, map);
    context.setLineDash([]);
    Object.assign(context, { strokeStyle: wash, fillStyle: wash, lineWidth: 2 * reach * map.scale });
    if (reach > 0) context.stroke(path);
    if (part.type === "Polygon") context.fill(path, "evenodd");
    context.setLineDash(DASHES[site.state]);
    Object.assign(context, { strokeStyle: colour, lineWidth: site.state === "warning" ? 3.5 : 2 });
    if (part.type === "Point" || isTiny) drawMark(context, map.toScreen(isTiny ? anchor : part.paths[0][0]), site);
    else context.stroke(path);
  }
}

/** A square, where stations are round. It is filled in a warning. */
function drawMark(context, { x, y }, site) {
  const square = [x - MARK_PX, y - MARK_PX, 2 * MARK_PX, 2 * MARK_PX];
  context.fillStyle = site.state === "warning" ? COLOURS.warning : SEA;
  context.fillRect(...square);
  context.strokeRect(...square);
}

/** Name the worst, as far as there is room. Returns the boxes that are taken. */
export function drawSiteNames(context, map, shapes) {
  const boxes = [];
  context.font = `700 12px ${getComputedStyle(context.canvas).fontFamily}`;
  Object.assign(context, { textBaseline: "middle", lineJoin: "round", lineWidth: 3, strokeStyle: SEA });
  for (const { site, anchor, reach } of inSight(map, shapes).slice(0, MOST_LABELS)) {
    const gap = Math.min(Math.max(reach * map.scale + MARK_PX, 3 * MARK_PX), 10 * MARK_PX);
    const { x, y } = map.toScreen(anchor);
    const half = context.measureText(site.name).width / 2;
    const box = [-1, 1]
      .map((side) => ({ left: x - half, right: x + half, y: y + side * gap, reach: 14 }))
      .find((own) =>
        boxes.every((other) => own.left > other.right || own.right < other.left || Math.abs(own.y - other.y) > 14),
      );
    if (!box) continue;
    boxes.push(box);
    context.fillStyle = COLOURS[site.state];
    context.strokeText(site.name, box.left, box.y);
    context.fillText(site.name, box.left, box.y);
  }
  return boxes;
}

function pathOf({ type, paths }, map) {
  const path = new Path2D();
  for (const points of paths) {
    const pixels = points.map((point) => map.toScreen(point));
    path.moveTo(pixels[0].x + 0.01, pixels[0].y); // so that a point has a length, and its round ends are painted
    for (const { x, y } of pixels) path.lineTo(x, y);
    if (type === "Polygon") path.closePath();
  }
  return path;
}

/** The points, lines and polygons of a GeoJSON geometry, each as a list of paths. */
function partsOf({ type, coordinates, geometries }) {
  if (geometries) return geometries.flatMap(partsOf);
  if (type.startsWith("Multi"))
    return coordinates.flatMap((each) => partsOf({ type: type.slice("Multi".length), coordinates: each }));
  return [{ type, paths: { Point: [[coordinates]], LineString: [coordinates], Polygon: coordinates }[type] }];
}
