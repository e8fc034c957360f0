// Calls to Gleanery's own API, as whoever is signed in.

const csrf = document.querySelector('meta[name="csrf"]').content;
const STALLED_AFTER_MS = 60_000;

export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

export function newKey() {
  return crypto.getRandomValues(new Uint32Array(4)).join("-"); // randomUUID needs HTTPS
}

// Resolves to {status, body, header}. The status is 0 when no answer came.
export function call(method, path, { body, key, headers = {}, onProgress, patienceMs = STALLED_AFTER_MS } = {}) {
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
    for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
    request.upload.onprogress = ({ loaded, total }) => {
      stillAlive();
      onProgress?.(loaded / total);
    };
    request.onloadend = () => {
      clearTimeout(watchdog);
      resolve({ status: request.status, body: request.response ?? {}, header: (name) => request.getResponseHeader(name) });
    };
    const isJson = body !== undefined && !(body instanceof FormData || body instanceof ArrayBuffer);
    if (isJson) request.setRequestHeader("Content-Type", "application/json");
    stillAlive();
    request.send(isJson ? JSON.stringify(body) : body);
  });
}

export const isLost = ({ status }) => [0, 502, 503, 504].includes(status);

// Signing in again, or waiting, may change such an answer.
export const isPassing = ({ status, body }) => status === 401 || status >= 500 || ["csrf", "rate_limited", "too_many_uploads", "consent_required"].includes(body.code);

export function backOff(tries) {
  const backOnline = new Promise((resolve) => addEventListener("online", resolve, { once: true }));
  return Promise.race([pause(Math.min(500 * 2 ** tries, 15_000)), backOnline]);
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
    if (!isLost(answer)) return answer;
    onWaiting?.();
    await backOff(tries);
  }
}

export function explain({ status, body }) {
  if (status === 401) return "You are signed out. Sign in again, and come back to this page.";
  if (body.code === "consent_required") return "The terms have changed. Reload this page to read them, and then go on.";
  if (body.code === "ai_generated") return "This file is labelled as made by AI. Send something that you made yourself.";
  if (body.code === "unreadable_file") return "This file can no longer be read. Choose it again.";
  return typeof body.detail === "string" ? body.detail : "Something went wrong. Please try again.";
}
