// The home page's list of recent work, and the opening of the page that a dropped file belongs on.

async function list(model, el) {
  const labels = new Map(model.get("pages"));
  const entries = ((await recall("recent")) ?? []).filter(({ page }) => labels.has(page));
  const brought = await recall("brought");
  el.replaceChildren();
  if (!entries.length && !brought) return;
  const clear = element("button", "rc-button", "Clear");
  clear.title = "Remove this list and your last file from this browser";
  clear.onclick = () => Promise.all([forget("recent"), forget("brought")]).then(() => list(model, el));
  const head = element("header");
  head.append(element("h2", "", "Recent work"), element("p", "", "Kept in this browser only."), clear);
  const items = element("ul");
  for (const { page, name, fragment, time } of entries) {
    const link = Object.assign(element("a"), { href: pageAddress(page, fragment) });
    const when = new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
    link.append(element("span", "", labels.get(page)), element("b", "", name || "No file of your own"), element("time", "", when));
    items.appendChild(element("li")).append(link);
  }
  el.append(head, items);
}

async function go(message, buffers) {
  if (!document.body.dataset.voila) return alert("This notebook opens pages only when it is served: run relcore serve.");
  let fragment = message.fragment ?? "";
  try {
    if (message.kind) await inStore("readwrite", (store) => store.put(broughtFile(message, buffers), "brought"));
    else if (buffers.length) fragment = await handOver(buffers[0]);
  } catch {
    alert("This browser cannot keep your file for the next page. Upload it there.");
  }
  location = pageAddress(message.page, fragment);
}

function render({ model, el }) {
  el.classList.add("rc-recent");
  model.on("msg:custom", (message, buffers) => go(message, buffers ?? []));
  list(model, el);
}

export default { render };
