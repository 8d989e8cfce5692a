// The optional sound and desktop notification when an alert fires or escalates, on any page.

import { h } from "../dom.js";
import { percent, speed } from "../format.js";
import { t } from "../language.js";
import { prefer, preferences } from "../preferences.js";
import { onChange } from "../stream.js";
import { alertHref, kindName } from "./alerts.js";
import { estimateSign } from "./labels.js";
import { whereabouts } from "./sites.js";

const LEAST_GAP_MS = 3000; // a squall's alerts come together
const TONES_HZ = { warning: [660, 880], severe: [880, 1175, 880, 1175] };
const TONE_S = 0.22;

let audio;
let sounded = { at: -Infinity, severity: null };

/** Notify until the signal aborts. Returns a banner that shows while the browser withholds the sound. */
export function notifier(signal) {
  const banner = h("p.banner.muted", { hidden: true }, t("Click anywhere to let the alert sound play."));
  onChange(({ alert }) => alert && isWorthNotice(alert) && notify(alert), signal);
  const allowSound = () => {
    if (!preferences.sound) return;
    audio ??= new AudioContext();
    audio.onstatechange = () => (banner.hidden = audio.state === "running");
    audio.onstatechange();
    audio.resume();
  };
  for (const name of ["click", "keydown"]) addEventListener(name, allowSound, { signal });
  allowSound();
  return banner;
}

export function notificationChoices() {
  const refusal = h("span.failure", { role: "alert" });
  const choice = (name, label, isAllowed = () => true) => {
    const onchange = async ({ target }) => {
      target.checked &&= await isAllowed();
      prefer({ [name]: target.checked });
    };
    return h("label.check", h("input", { type: "checkbox", checked: preferences[name], onchange }), label);
  };
  const trySound = () => {
    audio ??= new AudioContext();
    sound("warning");
    return true;
  };
  const askBrowser = async () => {
    const isGranted = (await window.Notification?.requestPermission()) === "granted";
    refusal.textContent = isGranted ? "" : t("The browser refuses. It needs your permission, and HTTPS or localhost.");
    return isGranted;
  };
  return h(
    "div.tools.notifications",
    { role: "group", "aria-label": t("Notifications") },
    choice("sound", t("Sound"), trySound),
    choice("desktop", t("Desktop notification"), askBrowser),
    choice("sitesOnly", t("Only for sites")),
    refusal,
  );
}

function isWorthNotice(alert) {
  return (
    ["fired", "escalated"].includes(alert.change) &&
    alert.severity !== "info" &&
    !alert.silenced &&
    (alert.site || !preferences.sitesOnly)
  );
}

function notify(alert) {
  const isWorse = alert.severity === "severe" && sounded.severity !== "severe";
  if (preferences.sound && (isWorse || performance.now() - sounded.at > LEAST_GAP_MS)) {
    sounded = { at: performance.now(), severity: alert.severity };
    sound(alert.severity);
  }
  if (preferences.desktop && window.Notification?.permission === "granted") showOnDesktop(alert);
}

function sound(severity) {
  for (const [index, frequency] of TONES_HZ[severity].entries()) {
    const start = audio.currentTime + index * TONE_S;
    const tone = new OscillatorNode(audio, { frequency });
    const volume = new GainNode(audio, { gain: 0.3 });
    volume.gain.setTargetAtTime(0, start + TONE_S / 2, TONE_S / 8);
    tone.connect(volume).connect(audio.destination);
    tone.start(start);
    tone.stop(start + TONE_S);
  }
}

function showOnDesktop(alert) {
  const facts = [
    alert.wind_unknown_since && t("Wind unknown"),
    alert.gust_ms !== null && `${estimateSign(alert)}${speed(alert.gust_ms)}`,
    alert.site && alert.station && `${alert.station}, ${whereabouts(alert)}`,
    alert.probability && t("{chance} chance within 3 hours", { chance: percent(alert.probability) }),
    alert.probability && t("Most watches are false alarms. A watch does not replace official warnings."),
  ];
  const title = `${kindName(alert.kind)}: ${alert.site ?? alert.station ?? alert.feed}`;
  const options = { body: facts.filter(Boolean).join(" · "), tag: alert.id, renotify: true };
  try {
    new Notification(title, options).onclick = () => {
      window.focus();
      location.hash = alertHref(alert);
    };
  } catch {
    // Phones allow notifications only from a service worker. The page must still show the alert.
  }
}
