// The stream of changes. It is read with fetch, since EventSource can send no token.

import { address, request } from "./api.js";
import { preferences } from "./preferences.js";

const SILENCE_MS = 25_000; // the service pings every ten seconds
const LONGEST_PAUSE_MS = 5000;

const listeners = new Set();

/** Hear each change, as {kind, ...payload}, until the signal aborts. The kind `reload` means anything at all. */
export function onChange(listener, signal) {
  listeners.add(listener);
  signal?.addEventListener("abort", () => listeners.delete(listener));
}

export function announce(change) {
  for (const listener of listeners) listener(change);
}

/** Follow the stream for good. `onState` hears "live" and "lost", and is awaited on "locked". */
export async function follow(onState) {
  let lastId = null;
  let failures = 0;
  for (;;) {
    try {
      for await (const { id, event, data } of events(lastId)) {
        if (event === "hello") {
          onState("live");
          if (lastId === null && failures) announce({ kind: "reload" }); // there was no place to go on from
          failures = 0;
        } else if (event !== "ping") {
          const payload = JSON.parse(data);
          announce(event === "alert" ? { kind: event, alert: payload } : { ...payload, kind: event });
        }
        lastId = id ?? lastId;
        if (isResting()) break;
      }
    } catch (error) {
      if (error.status === 401) {
        await onState("locked");
        continue;
      }
    }
    if (isResting() && lastId !== null) {
      await new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true }));
      continue;
    }
    onState("lost");
    const pause = Math.min(LONGEST_PAUSE_MS, 400 * 2 ** failures++) * (0.5 + Math.random() / 2);
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
}

/** A browser opens only six connections to one address, so a hidden tab gives its own up, unless it must notify. */
function isResting() {
  return document.hidden && !preferences.sound && !preferences.desktop;
}

async function* events(lastId) {
  const connection = new AbortController();
  const hangUp = () => connection.abort();
  let watchdog = setTimeout(hangUp, SILENCE_MS);
  try {
    const headers = lastId === null ? {} : { "Last-Event-ID": lastId };
    const reply = await request(address("stream"), { headers, signal: connection.signal });
    const reader = reply.body.pipeThrough(new TextDecoderStream()).getReader();
    let unfinished = "";
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      clearTimeout(watchdog);
      watchdog = setTimeout(hangUp, SILENCE_MS);
      const blocks = (unfinished + chunk.value).split("\n\n");
      unfinished = blocks.pop();
      for (const block of blocks)
        yield Object.fromEntries(block.split("\n").map((line) => line.split(/: (.*)/s)));
    }
  } finally {
    clearTimeout(watchdog);
    hangUp();
  }
}
