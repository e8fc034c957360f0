// Calls to Gleanery's own API, as whoever is signed in.

const csrf = document.querySelector('meta[name="csrf"]').content;
const STALLED_AFTER_MS = 60_000;

export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

export function newKey() {
  return crypto.getRandomValues(new Uint32Array(4)).join("-"); // randomUUID needs HTTPS
}

// Resolves to {status, body}. The status is 0 when no answer came.
export function call(method, path, { body, key, onProgress, patienceMs = STALLED_AFTER_MS } = {}) {
  return new Promise((resolve) => {
    const request = new XMLHttpRequest(); // fetch cannot report an upload's progress
    let watchdog;
    const stillAlive = () => {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => request.abort(), patienceMs);
    };
    request.open(method, path);
    request.responseType = "json";
    request.setRequestHeader("X-CSRF-Token", csrf);
    if (key) request.setRequestHeader("Idempotency-Key", key);
    request.upload.onprogress = ({ loaded, total }) => {
      stillAlive();
      onProgress?.(loaded / total);
    };
    request.onloadend = () => {
      clearTimeout(watchdog);
      resolve({ status: request.status, body: request.response ?? {} });
    };
    const isJson = body !== undefined && !(body instanceof FormData);
    if (isJson) request.setRequestHeader("Content-Type", "application/json");
    stillAlive();
    request.send(isJson ? JSON.stringify(body) : body);
  });
}

// Repeats a call until it gets a real answer. With a key, the server acts on it only once.
export async function insist(method, path, { onWaiting, ...options } = {}) {
  for (let tries = 0; ; tries++) {
    let answer = await call(method, path, options);
    const pollPath = answer.body.poll_url && new URL(answer.body.poll_url).pathname;
    while (pollPath && [0, 202, 502, 504].includes(answer.status) && !answer.body.approval) {
      await pause(1500);
      answer = await call("GET", pollPath);
    }
    if (![0, 502, 503, 504].includes(answer.status)) return answer;
    onWaiting?.();
    const backOnline = new Promise((resolve) => addEventListener("online", resolve, { once: true }));
    await Promise.race([pause(Math.min(500 * 2 ** tries, 15_000)), backOnline]);
  }
}

export function explain({ status, body }) {
  if (status === 401) return "You are signed out. Sign in again, and come back to this page.";
  if (body.code === "consent_required") return "The terms have changed. Reload this page to read them, and then go on.";
  if (body.code === "ai_generated") return "This file is labelled as made by AI. Send something that you made yourself.";
  return typeof body.detail === "string" ? body.detail : "Something went wrong. Please try again.";
}
