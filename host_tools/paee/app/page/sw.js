// The service worker keeps the site's files, so that the app starts with no network.
// A new release waits until every tab of the old one is closed, so that the two never mix.

/// <reference lib="webworker" />
const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

/** @type {{version: string, files: string[]}} paee.app.site fills this in. */
const SITE = { version: "", files: [] };
const PREFIX = `paee ${worker.registration.scope} `;
const CACHE = PREFIX + SITE.version;

async function install() {
  const cache = await caches.open(CACHE);
  // Some hosts redirect index.html to the folder, and a page cannot be opened from a redirect.
  const paths = SITE.files.map((file) => (file === "index.html" ? "./" : file));
  await cache.addAll(paths.map((path) => new Request(path, { cache: "reload" })));
}

async function activate() {
  const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(older.map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/** @param {Request} request */
async function respond(request) {
  const url = request.url.split(/[?#]/)[0].replace(/index\.html$/, "");
  return (await caches.match(url, { cacheName: CACHE })) ?? fetch(request);
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(activate()));
worker.addEventListener("fetch", (event) => event.respondWith(respond(event.request)));
