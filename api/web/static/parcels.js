// Work on its way to the server. A parcel waits in the outbox until it is answered, so any page can
// go on with it, and it keeps its key throughout, so the server takes it at most once.
//
// A parcel is {key, path, page, until}, with a form's `fields` or else a `json` body. `page` is where
// it was made, and that page looks after it while it is open. With `attachTo`, which is
// {path, json}, the file that it becomes is then listed in that request's `files`.
// Its receipt is {key, until, url, answer}: where its file is going, and what the server has said.

import { insist, isPassing, newKey } from "./api.js";
import * as outbox from "./outbox.js";
import { abandon, postForm } from "./tus.js";

const KEPT_MS = 7 * 86_400_000;
const WAITS_FOR_TAB_MS = 5000;

const receiptName = (name) => `${name}/receipt`;

async function receiptOf(name, { key, until }) {
  const receipt = await outbox.find(receiptName(name));
  return receipt?.key === key ? receipt : { key, until };
}

// Its name begins with its sender's id. It takes the place of any other of that name.
export async function pack(name, contents) {
  const parcel = { key: newKey(), page: location.pathname, until: Date.now() + KEPT_MS, ...contents };
  await outbox.keep(name, parcel);
  return parcel;
}

export const isWaiting = async (name, { key }) => (await outbox.find(name))?.key === key;

export async function unpack(name, parcel) {
  if (await isWaiting(name, parcel)) await outbox.drop(name);
}

export async function discard(name, parcel) {
  const { url, answer } = await receiptOf(name, parcel);
  if (!answer) abandon(url);
  await unpack(name, parcel);
}

// Resolves to the server's answer. A final one is kept in the receipt, and is given again.
export async function deliver(name, parcel, { onProgress, onWaiting } = {}) {
  const { key, path, fields, json, attachTo } = parcel;
  const receipt = await receiptOf(name, parcel);
  const note = (changes) => outbox.keep(receiptName(name), Object.assign(receipt, changes));
  if (receipt.answer) return receipt.answer;
  let answer = receipt.attachment;
  if (json) answer = await insist("POST", path, { body: json, onWaiting });
  answer ??= await postForm(path, fields, { key, url: receipt.url, onCreated: (url) => note({ url }), onProgress, onWaiting });
  if (attachTo && answer.status < 300) {
    await note({ attachment: { status: answer.status, body: answer.body } });
    answer = await insist("POST", attachTo.path, { body: { ...attachTo.json, files: [{ key: answer.body.key }] }, key, onWaiting });
  }
  // After "wait a minute", the work must still be there to send.
  if (!isPassing(answer) && answer.status !== 429) await note({ answer: { status: answer.status, body: answer.body } });
  return answer;
}

// One tab at a time, unless the other keeps it waiting for longer than `signal` allows.
export async function inTurn(name, work, signal) {
  let hasBegun = false;
  try {
    return await navigator.locks.request(name, { signal }, () => (hasBegun = true) && work());
  } catch (error) {
    if (hasBegun) throw error;
    return work();
  }
}

// For the page that the parcel was made on, which shows the answer itself. One that `wasLeft` there
// earlier exists nowhere else, so it outlasts a "wait a minute".
export function send(name, parcel, { wasLeft, ...options } = {}) {
  async function work() {
    const answer = await deliver(name, parcel, options);
    const isHeld = isPassing(answer) || (wasLeft && answer.status === 429);
    if (!isHeld) await Promise.all([unpack(name, parcel), outbox.drop(receiptName(name))]);
    return answer;
  }
  return inTurn(name, work, AbortSignal.timeout?.(WAITS_FOR_TAB_MS));
}
