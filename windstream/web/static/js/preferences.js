// What this browser remembers: the user's choices, name and token.

const KEY = "windstream";

export const CHOICES = {
  language: ["en", "pt-BR"],
  unit: ["m/s", "km/h", "kt"],
  zone: ["utc", "local"],
};

export const preferences = {
  language: navigator.language.startsWith("pt") ? "pt-BR" : "en",
  unit: "m/s",
  zone: "utc",
  sound: false,
  desktop: false,
  sitesOnly: false,
  who: "",
  token: "",
  ...stored(),
};

export function prefer(changes) {
  Object.assign(preferences, changes);
  try {
    localStorage.setItem(KEY, JSON.stringify({ ...stored(), ...changes }));
  } catch {
    // Storage is blocked: the choice lasts until the page is closed.
  }
}

function stored() {
  try {
    const entries = Object.entries(JSON.parse(localStorage.getItem(KEY)) ?? {});
    return Object.fromEntries(entries.filter(([name, value]) => CHOICES[name]?.includes(value) ?? true));
  } catch {
    return {};
  }
}
