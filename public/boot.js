// Starts the app, and for a driver the watchdog that outlives it.

import { guard } from "./watchdog.js";

const started = import("/yardwatch-app.js").then((app) =>
  app.default({ module_or_path: "/yardwatch-app_bg.wasm" }),
);
if (/^\/driver\/+[^/]/.test(location.pathname)) guard(started);
