// The Mercator projection, and the world's outlines in it. The world is 360 units wide, and y runs south.

const FARTHEST_LATITUDE = 85;
const RADIANS = Math.PI / 180;
const COLOURS = {
  land: "#17222f",
  coast: "#32465c",
  countries: "#41586f",
  states: "#263648",
  graticule: "#101a26",
};

let loading;

export function project(latitude, longitude) {
  const bounded = Math.max(-FARTHEST_LATITUDE, Math.min(FARTHEST_LATITUDE, latitude));
  return { x: longitude, y: -Math.asinh(Math.tan(bounded * RADIANS)) / RADIANS };
}

export function unproject({ x, y }) {
  return { latitude: Math.atan(Math.sinh(-y * RADIANS)) / RADIANS, longitude: x };
}

export function loadOutlines() {
  loading ??= fetch("static/outlines.json")
    .then((reply) => reply.json())
    .then(({ step_deg, land, countries, states }) => {
      const shapes = (lines) => lines.map((line) => shapeOf(line, step_deg));
      return { land: shapes(land), countries: shapes(countries), states: shapes(states) };
    })
    .catch((error) => {
      loading = null;
      throw error;
    });
  return loading;
}

/** Draw what lies in `box` on a context that is already in the world's units; `pixel` is one pixel in them. */
export function drawOutlines(context, outlines, box, pixel) {
  const inSight = (shapes) =>
    shapes.filter(
      ({ left, right, top, bottom }) =>
        right > box.left && left < box.right && bottom > box.top && top < box.bottom,
    );
  const stroke = (shapes, colour) => {
    context.strokeStyle = colour;
    for (const { path } of shapes) context.stroke(path);
  };
  context.lineWidth = pixel;
  stroke([{ path: graticule() }], COLOURS.graticule);
  const land = inSight(outlines.land);
  context.fillStyle = COLOURS.land;
  for (const { path } of land) context.fill(path);
  stroke(inSight(outlines.states), COLOURS.states);
  stroke(inSight(outlines.countries), COLOURS.countries);
  stroke(land, COLOURS.coast);
}

/** A line is stored as steps east and north from the point before. */
function shapeOf(steps, stepDeg) {
  const shape = { path: new Path2D(), left: Infinity, right: -Infinity, top: Infinity, bottom: -Infinity };
  let [east, north] = [0, 0];
  for (let index = 0; index < steps.length; index += 2) {
    east += steps[index];
    north += steps[index + 1];
    const { x, y } = project(north * stepDeg, east * stepDeg);
    shape.path.lineTo(x, y);
    [shape.left, shape.right] = [Math.min(shape.left, x), Math.max(shape.right, x)];
    [shape.top, shape.bottom] = [Math.min(shape.top, y), Math.max(shape.bottom, y)];
  }
  return shape;
}

function graticule() {
  const lines = [];
  for (let longitude = -180; longitude <= 180; longitude += 10) lines.push(`M${longitude} -180V180`);
  for (let latitude = -80; latitude <= 80; latitude += 10) lines.push(`M-180 ${project(latitude, 0).y}H180`);
  return new Path2D(lines.join(""));
}
