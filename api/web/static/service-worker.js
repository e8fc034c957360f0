// The service worker, served as /sw.js with its VERSION. It keeps the offline page and the files
// that page needs, and nothing else: no page of a person's is ever stored on the phone.

importScripts("/static/push-worker.js");

const CACHE = `offline-${VERSION}`;
const OFFLINE = "/offline";
const NEEDS = /<(?:link|script|img|use)\b[^>]* (?:href|src)="(\/[^"#]+)|^import (?:.* from )?"([^"]+)"/gm;
const DOWNLOADS = /^\/(?:desk\/|media\/|files\/|account\/export)/; // these may outlast a worker

// Without cookies, so that what is kept is what anyone would get.
async function keep(cache, url, seen = new Set()) {
  if (seen.has(url.href)) return;
  seen.add(url.href);
  const response = await fetch(url, { credentials: "omit", cache: "no-cache" });
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
  const text = /html|javascript/.test(response.headers.get("Content-Type")) ? await response.clone().text() : "";
  await cache.put(url, response);
  await Promise.all([...text.matchAll(NEEDS)].map(([, linked, imported]) => keep(cache, new URL(linked ?? imported, url), seen)));
}

async function install() {
  await keep(await caches.open(CACHE), new URL(OFFLINE, location));
  await skipWaiting();
}

async function activate() {
  for (const name of await caches.keys()) if (name !== CACHE) await caches.delete(name);
  await clients.claim();
}

const kept = async (request) => (await caches.match(request, { cacheName: CACHE, ignoreVary: true })) ?? Response.error();

// While pages arrive, their files are left to the browser: Safari can stop a worker in mid-request.
let isOffline = false;

async function openPage(request) {
  const response = await fetch(request).catch(() => {});
  isOffline = !response;
  return response ?? kept(OFFLINE);
}

addEventListener("install", (event) => event.waitUntil(install()));
addEventListener("activate", (event) => event.waitUntil(activate()));
addEventListener("fetch", (event) => {
  const { request } = event;
  const { origin, pathname } = new URL(request.url);
  if (request.method !== "GET" || origin !== location.origin) return;
  if (request.mode === "navigate" && !DOWNLOADS.test(pathname)) event.respondWith(openPage(request));
  else if (isOffline && ["script", "style", "image"].includes(request.destination)) event.respondWith(fetch(request).catch(() => kept(request)));
});
