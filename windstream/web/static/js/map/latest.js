// Every station's latest wind, kept current for a map.

import { MOST_IDS, listAll } from "../api.js";
import { MINUTE } from "../format.js";
import { onChange } from "../stream.js";

/** Keep every station's latest wind, asking only for those that the stream names. */
export function followWinds(view, show) {
  let winds = new Map();
  let changed = null; // null for all of them
  onChange((change) => {
    if (change.kind === "reload") changed = null;
    if (change.kind === "observations")
      for (const id of [...change.stations, ...change.events_at]) changed?.add(id);
  }, view.signal);

  async function update() {
    const asked = changed && changed.size <= MOST_IDS ? [...changed].filter(Boolean) : null;
    changed = new Set();
    try {
      const rows = asked?.length === 0 ? [] : await listAll("latest", { stations: asked, limit: 10_000 });
      if (!asked) winds = new Map();
      for (const row of rows) winds.set(row.station, row);
    } catch (error) {
      changed = null;
      throw error;
    } finally {
      if (changed || winds.size) show([...winds.values()]); // stations go stale during an outage too
    }
  }
  view.keep(update, { when: (change) => change.kind === "observations", everyMs: MINUTE });
}
