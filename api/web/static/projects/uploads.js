// A page's files go up one at a time, while the person moves on.

import { explain, isPassing, newKey, pause } from "../api.js";
import * as parcels from "../parcels.js";
import { deviceSignals } from "../recorder.js";
import { filesOf } from "./drafts.js";

const THROTTLED_MS = 5000;

export function openUploads(page, drafts, { onChange, onWaiting, onPageEnded }) {
  const underWay = new Map(); // by file
  const setbacks = new WeakMap();
  let queue = Promise.resolve();
  let signals;

  // {key, id, refusal}. It holds only for the page that the file was sent to.
  function receiptOf(item, name) {
    const receipt = drafts.of(item)?.sent.get(name);
    return receipt?.pageId === page.id ? receipt : undefined;
  }

  const parcelName = (item, name) => drafts.recordOf(item.id, name, "parcel");

  // A file is packed at once, so that another page can send it if its turn never comes on this one.
  async function pack(item, name, file) {
    const fields = { item_id: item.id, field: name, ...(await (signals ??= deviceSignals())), file };
    if (drafts.of(item)?.values[name] !== file) return;
    const receipt = receiptOf(item, name) ?? { pageId: page.id, key: newKey() };
    drafts.of(item).sent.set(name, receipt);
    drafts.save(item);
    const contents = { key: receipt.key, path: `/work/v1/pages/${page.id}/files`, fields, until: Date.parse(page.expires_at) };
    return { receipt, parcel: await parcels.pack(parcelName(item, name), contents) };
  }

  async function upload(item, name, file, packed) {
    if (!packed) return;
    const { receipt, parcel } = packed;
    if (drafts.of(item)?.values[name] !== file) return parcels.discard(parcelName(item, name), parcel);
    const answer = await parcels.send(parcelName(item, name), parcel, { onWaiting });
    if (answer.body.code === "rate_limited") return pause(THROTTLED_MS).then(() => upload(item, name, file, packed));
    if (answer.body.code === "page_ended") onPageEnded();
    else if (answer.status < 300) receipt.id = answer.body.id;
    else if (isPassing(answer)) setbacks.set(file, explain(answer));
    else receipt.refusal = explain(answer);
    drafts.save(item);
  }

  const problemOf = (item, name, file) => receiptOf(item, name)?.refusal ?? setbacks.get(file);

  // Resolves to {id} or {problem}. Asking again sends nothing again, unless it met with a setback.
  async function send(item, name, file) {
    const { id, refusal } = receiptOf(item, name) ?? {};
    if (!id && !refusal && !underWay.has(file)) {
      setbacks.delete(file);
      const packing = pack(item, name, file);
      queue = queue.then(async () => upload(item, name, file, await packing)).then(() => {
        underWay.delete(file);
        onChange();
      });
      underWay.set(file, queue);
      onChange();
    }
    await underWay.get(file);
    return { id: receiptOf(item, name)?.id, problem: problemOf(item, name, file) };
  }

  return {
    send,
    sendAll: (items) => Promise.all(items.flatMap((item) => filesOf(drafts.of(item)).map(([name, file]) => send(item, name, file)))),
    idOf: (item, name) => receiptOf(item, name)?.id,
    isSending: (item) => filesOf(drafts.of(item)).some(([, file]) => underWay.has(file)),
    isRefused: (item) => filesOf(drafts.of(item)).some(([name]) => receiptOf(item, name)?.refusal),
    problemOf: (item) => filesOf(drafts.of(item)).map(([name, file]) => problemOf(item, name, file)).find(Boolean),
  };
}
