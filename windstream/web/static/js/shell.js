// What stands around every page: navigation, search, the connection's state, and the user's choices.

import { get } from "./api.js";
import { fill, h } from "./dom.js";
import { MINUTE, clock, now, setClock, zoneName } from "./format.js";
import { t } from "./language.js";
import { PAGES } from "./pages/index.js";
import { notifier } from "./parts/notifications.js";
import { stationSearch } from "./parts/search.js";
import { CHOICES, prefer, preferences } from "./preferences.js";

export function shell(view, redraw) {
  const main = h("main", { tabindex: -1 });
  const links = new Map(
    PAGES.filter((page) => page.inMenu).map((page) => [
      page,
      h("a", { href: `#${page.path}` }, page.title()),
    ]),
  );
  const state = h("span.connection", { role: "status" });
  const time = h("span.clock");
  const lost = h("p.banner.lost", { role: "alert", hidden: true });
  const simulated = h(
    "p.banner.simulated",
    { hidden: true },
    t("Simulated data: this is the demo, not real weather."),
  );

  view.keep(() => fill(time, clock(now()), h("small", zoneName())), { everyMs: 1000 });
  view.keep(
    async () => {
      const status = await get("status");
      setClock(status.now);
      simulated.hidden = !status.simulated;
    },
    { everyMs: MINUTE },
  );

  const header = h(
    "header.bar",
    h("a.brand", { href: "#/" }, h("img", { src: "static/icon.svg", alt: "" }), "windstream"),
    h("nav", { "aria-label": t("Pages") }, [...links.values()]),
    stationSearch(view.signal),
    h("div.choices", choosers(redraw)),
    h("div.pulse", state, time),
  );
  return {
    main,
    elements: [
      h("button.skip", { onclick: () => main.focus() }, t("Skip to the content")),
      header,
      h("div.banners", lost, simulated, notifier(view.signal)),
      main,
    ],
    markCurrent(current) {
      for (const [page, link] of links) link.ariaCurrent = page === current ? "page" : null;
    },
    showConnection(name) {
      if (state.dataset.state === name) return;
      state.dataset.state = name;
      state.textContent = name === "live" ? t("Live") : t("Disconnected");
      lost.hidden = name === "live";
      lost.textContent = t("Disconnected since {time}. What you see may be out of date. Trying again…", {
        time: `${clock(now())} ${zoneName()}`,
      });
    },
  };
}

function choosers(redraw) {
  const labels = { language: t("Language"), unit: t("Speed unit"), zone: t("Time zone") };
  const names = { en: "English", "pt-BR": "Português", utc: "UTC", local: t("Local time") };
  return Object.entries(CHOICES).map(([name, values]) => {
    const onchange = async ({ target }) => {
      prefer({ [name]: target.value });
      await redraw();
      document.querySelector(`.choices [name=${name}]`).focus();
    };
    const options = values.map((value) =>
      h("option", { value, selected: value === preferences[name] }, names[value] ?? value),
    );
    return h("select", { name, "aria-label": labels[name], onchange }, options);
  });
}
