// Starts the app, and for a driver or a person the watchdog that outlives it.

import { guard } from "./watchdog.js";

const name = /^\/control(\/|$)/.test(location.pathname) ? "control" : "terminal";
const wasm = fetch(`/${name}_bg.wasm`);
const started = import(`/${name}.js`).then((app) => app.default({ module_or_path: wasm }));
if (/^\/(driver|person)\/+[^/]/.test(location.pathname)) guard(started);
