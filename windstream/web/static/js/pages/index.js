// Every page. To add one, write a module that exports `(view, pathArguments) => elements`, and list it here.

import { t } from "../language.js";
import { alertsPage } from "./alerts.js";
import { designPage } from "./design.js";
import { eventPage } from "./event.js";
import { healthPage } from "./health.js";
import { nowPage } from "./now.js";
import { observationPage } from "./observation.js";
import { reviewPage } from "./review.js";
import { sitePage } from "./site.js";
import { sitesPage } from "./sites.js";
import { stationPage } from "./station.js";
import { stormPage } from "./storm.js";
import { stormsPage } from "./storms.js";

export const PAGES = [
  { path: "/", show: nowPage, title: () => t("Now"), inMenu: true },
  { path: "/sites", show: sitesPage, title: () => t("Sites"), inMenu: true },
  { path: "/alerts", show: alertsPage, title: () => t("Alerts"), inMenu: true },
  { path: "/storms", show: stormsPage, title: () => t("Storms"), inMenu: true },
  { path: "/review", show: reviewPage, title: () => t("Review"), inMenu: true },
  { path: "/health", show: healthPage, title: () => t("Health"), inMenu: true },
  { path: "/design", show: designPage, title: () => t("Design map"), inMenu: true },
  { path: "/sites/:name", show: sitePage },
  { path: "/stations/:station", show: stationPage },
  { path: "/storms/:id", show: stormPage },
  { path: "/events/:station/:time", show: eventPage },
  { path: "/observations/:station/:time", show: observationPage },
];
