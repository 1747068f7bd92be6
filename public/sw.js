// Keeps one whole build of the terminal, so that it starts at once and with no network.
// A new build takes over as soon as it is stored. It never reloads a page: the terminal does that,
// when it is safe.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

// The gateway's build fills these in.
const CACHE = "yardwatch-__BUILD_ID__";
const FILES = /** @type {string[]} */ (/** @type {unknown} */ ("__FILES__"));

const PAGE = "/index.html";
const PAGE_PATHS = /^\/($|(driver|person)(\/|$))/;

worker.addEventListener("install", (event) => event.waitUntil(storeBuild()));
worker.addEventListener("activate", (event) => event.waitUntil(dropOlderBuilds()));
worker.addEventListener("fetch", (event) => {
  const file = storedFileFor(event.request);
  if (file) event.respondWith(answer(event, file));
});

/** @returns {Promise<void>} */
async function storeBuild() {
  const cache = await caches.open(CACHE);
  await cache.addAll(FILES.map((file) => new Request(file, { cache: "no-cache" })));
  await worker.skipWaiting();
}

/** @returns {Promise<void>} */
async function dropOlderBuilds() {
  const older = (await caches.keys()).filter((name) => name !== CACHE);
  await Promise.all(older.map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/**
 * @param {Request} request
 * @returns {string | undefined}
 */
function storedFileFor(request) {
  const { origin, pathname } = new URL(request.url);
  if (request.method !== "GET" || origin !== worker.location.origin) return undefined;
  if (request.mode === "navigate" && PAGE_PATHS.test(pathname)) return PAGE;
  return FILES.includes(pathname) ? pathname : undefined;
}

/**
 * A terminal never waits for a gateway that may be frozen. Other pages want the newest build.
 *
 * @param {FetchEvent} event
 * @param {string} file
 * @returns {Promise<Response>}
 */
async function answer(event, file) {
  const stored = () => caches.match(file, { cacheName: CACHE, ignoreVary: true });
  if (await isForTerminal(event)) return (await stored()) ?? fetch(event.request);
  return fetch(event.request).catch(async () => (await stored()) ?? Response.error());
}

/**
 * @param {FetchEvent} event
 * @returns {Promise<boolean>}
 */
async function isForTerminal({ request, clientId }) {
  const page = request.mode === "navigate" ? request : await worker.clients.get(clientId);
  const path = page ? new URL(page.url).pathname : "";
  return path !== "/" && !path.startsWith("/control");
}
