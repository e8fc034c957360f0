// What the browser keeps of one person's work on one project. Drafts are kept by item, not by
// page, so that they outlast a lease.

import * as outbox from "../outbox.js";

const KEPT_MS = 7 * 86_400_000;

export const filesOf = (draft) => Object.entries(draft.values).filter(([, value]) => value instanceof Blob);

// A draft is {values, isWhole, isSkipped, sent}. `sent` has, by question, what became of its file.
// Each file has a record of its own, so that typing a caption does not write a video again.
export async function openDrafts(name, form) {
  // It also gets {hasStarted, pageId, expiresAt, at, aboutYou, parcel}.
  const place = (await outbox.find(name)) ?? { draftedAt: {} };
  const fileQuestions = form.ask.filter(({ type }) => ["photo", "audio", "video"].includes(type)).map((question) => question.name);
  const recordOf = (...parts) => [name, ...parts].join("/");
  const loaded = new Map();

  const remember = (changes) => outbox.keep(name, Object.assign(place, changes));

  async function find(id) {
    const draft = id in place.draftedAt && (await outbox.find(recordOf(id)));
    if (!draft) return { values: {}, sent: new Map() };
    for (const question of draft.files) {
      const file = await outbox.find(recordOf(id, question));
      if (file) draft.values[question] = file;
      else draft.isWhole = false; // the browser had no room for it
    }
    return draft;
  }

  function save({ id }, changes) {
    const draft = loaded.get(id);
    if (!draft) return; // it has been handed in
    if (!(id in place.draftedAt)) remember({ draftedAt: { ...place.draftedAt, [id]: Date.now() } });
    for (const question of changes?.values ? fileQuestions : []) {
      const file = changes.values[question];
      if (file === draft.values[question]) continue;
      draft.sent.delete(question);
      outbox.drop(recordOf(id, question));
      if (file) outbox.keep(recordOf(id, question), file);
    }
    const files = filesOf(Object.assign(draft, changes)).map(([question]) => question);
    const values = Object.fromEntries(Object.entries(draft.values).filter(([question]) => !files.includes(question)));
    outbox.keep(recordOf(id), { ...draft, values, files });
  }

  function forget(ids, changes) {
    for (const id of ids) {
      for (const record of [recordOf(id), ...fileQuestions.flatMap((question) => [recordOf(id, question), recordOf(id, question, "parcel")])]) outbox.drop(record);
      loaded.delete(id);
      delete place.draftedAt[id];
    }
    return remember(changes);
  }

  async function load(items) {
    for (const { id } of items) if (!loaded.has(id)) loaded.set(id, await find(id));
  }

  const stale = Object.keys(place.draftedAt).filter((id) => place.draftedAt[id] < Date.now() - KEPT_MS);
  if (stale.length) forget(stale);
  return { place, recordOf, of: ({ id }) => loaded.get(id), remember, load, save, forget };
}
