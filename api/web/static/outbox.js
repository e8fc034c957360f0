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
