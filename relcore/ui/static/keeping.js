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
