// Starts the app.

import init from "/yardwatch-app.js";

await init({ module_or_path: "/yardwatch-app_bg.wasm" });
