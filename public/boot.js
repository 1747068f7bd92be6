// Starts the app, and for a driver the watchdog that outlives it.

import { guard } from "./watchdog.js";

const wasm = fetch("/yardwatch-app_bg.wasm");
const started = import("/yardwatch-app.js").then((app) => app.default({ module_or_path: wasm }));
if (/^\/driver\/+[^/]/.test(location.pathname)) guard(started);
