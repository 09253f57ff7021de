// What is kept in the user's own browser. Put in front of the scripts that use it.

function inStore(mode, act) {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open("relcore");
    opening.onupgradeneeded = () => opening.result.createObjectStore("kept");
    opening.onerror = () => reject(opening.error);
    opening.onsuccess = () => {
      const transaction = opening.result.transaction("kept", mode);
      const request = act(transaction.objectStore("kept"));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
      opening.result.close();
    };
  });
}

// A study that is too large for an address waits here for the page that is being opened. Gives that page's fragment.
async function handOver(study) {
  const key = `handed=${Math.random().toString(36).slice(2)}`;
  await inStore("readwrite", (store) => store.put(new Blob([study]), key));
  return key;
}

function takeOver(key) {
  return inStore("readwrite", (store) => {
    const request = store.get(key);
    store.delete(key);
    return request;
  });
}

// A browser may refuse to keep anything, as some do in a private window. The pages then work without it.
const recall = (key) => inStore("readonly", (store) => store.get(key)).catch(() => undefined);
const keep = (key, value) => inStore("readwrite", (store) => store.put(value, key)).catch(() => {});
const forget = (key) => inStore("readwrite", (store) => store.delete(key)).catch(() => {});

// The user's own file, as the kernel packs it. Its key changes with its content.
function broughtFile(message, buffers) {
  const files = buffers.map((buffer, place) => new File([buffer], message.names[place]));
  return { ...message, files, key: Math.random().toString(36).slice(2), time: Date.now() };
}

const MOST_RECENT = 12;

// One entry for each page and file. Reading and writing in one transaction lets several tabs do it at once.
function noteRecent(entry) {
  const update = (store) => {
    const request = store.get("recent");
    request.onsuccess = () => {
      const others = (request.result ?? []).filter(({ page, name }) => page !== entry.page || name !== entry.name);
      store.put([{ ...entry, time: Date.now() }, ...others].slice(0, MOST_RECENT), "recent");
    };
    return request;
  };
  return inStore("readwrite", update).catch(() => {});
}
