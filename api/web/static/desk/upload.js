// Sends files to a project. Many go in batches, and those that it has already are left out.

import { explain, insist, newKey } from "../api.js";
import { postForm } from "../tus.js";
import { zip } from "./zip.js";

const BATCH_FILES = 200;
const BATCH_BYTES = 100 * 2 ** 20;
const PATIENCE_MS = 100_000; // the server takes up to 80 s before it says to poll

export class Refused extends Error {}

export function accepted(answer) {
  if (answer.status >= 400) throw new Refused(explain(answer));
  return answer.body;
}

// `route` is "files" or "items".
export function sendFile(projectId, route, file, name, { encoding, ...options } = {}) {
  const fields = { file, ...(encoding && { encoding }) };
  return postForm(`/v1/projects/${projectId}/${route}`, fields, { name, key: newKey(), patienceMs: PATIENCE_MS, ...options });
}

async function sizesOnServer(projectId, onWaiting) {
  const sizes = new Map();
  for (let cursor = ""; cursor !== null; ) {
    const query = new URLSearchParams({ limit: 1000, ...(cursor && { cursor }) });
    const page = accepted(await insist("GET", `/v1/projects/${projectId}/files?${query}`, { onWaiting }));
    for (const { name, size_bytes } of page.files) sizes.set(name, size_bytes);
    cursor = page.next_cursor ?? null;
  }
  return sizes;
}

function* batchesOf(entries) {
  let [batch, bytes] = [[], 0];
  for (const entry of entries) {
    if (batch.length === BATCH_FILES || (batch.length && bytes + entry.file.size > BATCH_BYTES)) {
      yield batch;
      [batch, bytes] = [[], 0];
    }
    batch.push(entry);
    bytes += entry.file.size;
  }
  if (batch.length) yield batch;
}

// `onProgress` is given how many of the files have arrived, and how many of them were there before.
export async function sendMedia(projectId, entries, { onProgress, onWaiting }) {
  const sizes = await sizesOnServer(projectId, onWaiting);
  const missing = entries.filter(({ name, file }) => sizes.get(name) !== file.size);
  const before = entries.length - missing.length;
  let arrived = before;
  for (const batch of batchesOf(missing)) {
    onProgress(arrived, before);
    // Sending is counted as half of a batch. The other half is the server's checking it.
    const sending = (share) => onProgress(arrived + (batch.length * share) / 2, before);
    accepted(await sendFile(projectId, "files", await zip(batch), "batch.zip", { onProgress: sending, onWaiting }));
    arrived += batch.length;
  }
  onProgress(arrived, before);
}
