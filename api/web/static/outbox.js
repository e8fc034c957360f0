// Work that has been sent but not yet answered. It is kept in the browser, so a reload loses nothing.

async function withStore(mode, use) {
  try {
    const opening = indexedDB.open("gleanery");
    opening.onupgradeneeded = () => opening.result.createObjectStore("outbox");
    const database = await new Promise((resolve, reject) => {
      opening.onsuccess = () => resolve(opening.result);
      opening.onerror = reject;
    });
    const transaction = database.transaction("outbox", mode);
    const request = use(transaction.objectStore("outbox"));
    database.close();
    return await new Promise((resolve, reject) => {
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = reject;
    });
  } catch {
    return undefined; // private browsing, or no room: it can still be sent from this page
  }
}

export const keep = (name, parcel) => withStore("readwrite", (store) => store.put(parcel, name));
export const find = (name) => withStore("readonly", (store) => store.get(name));
export const drop = (name) => withStore("readwrite", (store) => store.delete(name));
export const names = () => withStore("readonly", (store) => store.getAllKeys());

// [name, parcel] for each of a person's parcels (see parcels.js). What is out of date is dropped.
export async function parcelsOf(person) {
  const found = [];
  await withStore("readwrite", (store) => {
    const request = store.openCursor(IDBKeyRange.bound(`${person}/`, `${person}0`));
    request.onsuccess = ({ target: { result: cursor } }) => {
      if (cursor?.value.until < Date.now()) cursor.delete();
      else if (cursor?.value.path) found.push([cursor.key, cursor.value]);
      cursor?.continue();
    };
    return request;
  });
  return found;
}
