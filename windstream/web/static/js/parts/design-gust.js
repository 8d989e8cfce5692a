// The design gust at one place, which is clicked on the map or typed.

import { get } from "../api.js";
import { h } from "../dom.js";
import { number, speed, speedNumber } from "../format.js";
import { sentence, t } from "../language.js";

const PLACE = /^\s*(-?\d+(?:\.\d+)?)\s*,\s*(-?\d+(?:\.\d+)?)\s*$/;

/** `asked` holds the map's options. `onPlace([latitude, longitude])` hears of each place that is chosen. */
export function designGust(view, asked, onPlace) {
  const input = h("input", {
    required: true,
    pattern: PLACE.source,
    placeholder: "-29.7, -53.7",
    "aria-label": t("Latitude, longitude"),
  });
  let place = null;
  const setPlace = (text) => {
    place = text.match(PLACE)?.slice(1).map(Number) ?? null;
    input.value = place?.join(", ") ?? "";
    onPlace(place);
  };
  setPlace(view.query.get("place") ?? "");

  const result = view.live({
    async load() {
      if (!place) return {};
      try {
        return (await get("map", { ...asked, at: place.join() })).summary;
      } catch (error) {
        if (error.status !== 400) throw error;
        return { refusal: error.message };
      }
    },
    draw: (summary) => h("div.padded", { role: "status" }, described(summary)),
  });

  function choose(text) {
    setPlace(text);
    view.remember("place", place.join());
    result.refresh();
  }
  const onsubmit = (event) => {
    event.preventDefault();
    choose(input.value);
  };
  const form = h("form.tools", { onsubmit }, input, h("button.button", t("Look up")));
  return { element: h("div.design-gust", form, result), choose, refresh: result.refresh };
}

function described({ at, return_period, refusal }) {
  if (refusal) return h("p.muted", sentence(refusal.split(" (")[0]));
  if (!at) return h("p.muted", t("Click the map, or type a latitude and longitude, for the design gust there."));
  const [nearest] = at.nearest;
  const where = h(
    "p.muted",
    t("The nearest station is {station}, {distance} km away.", {
      station: nearest.station,
      distance: number(nearest.distance_km),
    }),
  );
  if (at.gust_ms === null) return [h("p", t("This place is too far from the stations.")), where];
  const heading = t("{years}-year gust at {latitude}°, {longitude}°", {
    years: return_period,
    latitude: number(at.latitude, 2),
    longitude: number(at.longitude, 2),
  });
  return [h("p.muted", heading), h("strong", speed(at.gust_ms)), uncertainty(at), where];
}

function uncertainty({ lower_ms, upper_ms, leave_one_out }) {
  if (!leave_one_out) return h("p", t("There are too few stations for an interval."));
  return [
    h("p", t("95% interval: {lower} to {upper}", { lower: speedNumber(lower_ms), upper: speed(upper_ms) })),
    h(
      "p.muted",
      t("With each of {count} stations left out in turn, the RMS error is {error}.", {
        count: number(leave_one_out.stations),
        error: speed(leave_one_out.rms_error_ms),
      }),
    ),
  ];
}
