// The top bar, the page's address, "Copy link", and the banner for a lost kernel.

const MAIL_SAFE = 8000;

function element(tag, className, text) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  if (text) node.textContent = text;
  return node;
}

function topBar(model) {
  const bar = element("header", "rc-bar");
  const brand = element("a", "rc-brand", "relcore");
  brand.href = "index.ipynb";
  const nav = element("nav");
  for (const [name, title] of model.get("pages")) {
    const link = element("a", "", title);
    link.href = `${encodeURIComponent(name)}.ipynb`;
    if (name === model.get("name")) link.setAttribute("aria-current", "page");
    nav.append(link);
  }
  bar.append(brand, nav);
  return bar;
}

function remarks(reply, url) {
  const lines = [];
  if (reply.absent.length) {
    lines.push(`Too large for a link: ${reply.absent.join(", ")}. Send the file along with it.`);
  }
  if (reply.holds_data) lines.push("The link holds your data: whoever has it can read them.");
  if (url.length > MAIL_SAFE) lines.push("It is long, and mail or chat may cut it. Send it in a text file.");
  if (["localhost", "127.0.0.1", "[::1]"].includes(location.hostname)) {
    lines.push("It opens on any computer that runs relcore on the same port.");
  }
  return lines.join(" ");
}

function copyButton(model, bar, ask) {
  const button = element("button", "rc-copy", "Copy link");
  const note = element("div", "rc-copied");
  note.hidden = true;
  note.setAttribute("role", "status");
  button.onclick = async () => {
    // The kernel answers after it has taken any value that was still being typed.
    const reply = await ask({ type: "link" });
    const url = `${location.origin}${location.pathname}#${reply.fragment}`;
    const copied = await navigator.clipboard?.writeText(url).then(() => true, () => false);
    const field = element("input");
    Object.assign(field, { readOnly: true, value: url, ariaLabel: "Link to this page" });
    const heading = element("strong", "", copied ? "Link copied" : "Copy this link");
    note.replaceChildren(heading, field, element("p", "", remarks(reply, url)));
    note.hidden = false;
    field.select();
  };
  note.addEventListener("focusout", () => setTimeout(() => (note.hidden = true), 200));
  note.addEventListener("keydown", (event) => event.key === "Escape" && button.focus());
  bar.append(button, note);
}

// Opens the state in the address, and from then on keeps the address up to date.
function keepAddress(model, page, ask, signal) {
  let opening = 0;
  let timer = 0;
  const write = () => {
    timer = 0;
    if (opening || !model.get("head") || !page.offsetParent) return;
    const address = `${location.pathname}${location.search}#${model.get("head")}${model.get("files")}`;
    history.replaceState(history.state, "", address);
  };
  const open = async () => {
    if (!location.hash.startsWith("#v")) return;
    opening += 1;
    page.classList.add("rc-opening");
    await ask({ type: "open", fragment: location.hash.slice(1) });
    opening -= 1;
    setTimeout(() => page.classList.toggle("rc-opening", opening > 0), 50);
  };
  // Browsers limit how often an address may change.
  model.on("change:head change:files", () => (timer ||= setTimeout(write, 350)));
  addEventListener("hashchange", open, { signal });
  addEventListener("beforeunload", () => timer && write(), { signal });
  // A second view of a page that is in use must not turn it back to an older address.
  if (!model.get("head") || document.body.dataset.voila) open();
}

function watchKernel(model, page, banner, signal) {
  const kernel = model.widget_manager?.kernel;
  if (!kernel) return;
  const voila = Boolean(document.body.dataset.voila);
  const reload = element("button", "", "Reload");
  reload.onclick = () => location.reload();
  const remedy = voila ? "Reload to go on from where you were." : "Run the notebook again.";
  banner.append(`This page has lost its connection, and no longer updates. ${remedy}`, voila ? reload : "");
  let ended = false;
  const mark = () => {
    banner.hidden = !ended && kernel.connectionStatus === "connected";
    page.classList.toggle("rc-lost", !banner.hidden);
  };
  const statusChanged = () => {
    ended ||= ["dead", "restarting", "autorestarting", "terminating"].includes(kernel.status);
    if (ended) mark();
  };
  // A connection that comes back at once needs no banner.
  const connectionChanged = () => setTimeout(mark, kernel.connectionStatus === "connected" ? 0 : 1500);
  kernel.statusChanged.connect(statusChanged);
  kernel.connectionStatusChanged.connect(connectionChanged);
  signal.addEventListener("abort", () => {
    kernel.statusChanged.disconnect(statusChanged);
    kernel.connectionStatusChanged.disconnect(connectionChanged);
  });
}

// ipywidgets leaves inputs unnamed when their label is a widget of its own.
function nameInputs(page, signal) {
  let queued = false;
  const name = () => {
    queued = false;
    for (const control of page.querySelectorAll(".rc-control")) {
      const label = control.querySelector(":scope > .rc-label")?.textContent.trim();
      const inputs = ":scope > * > :is(input, select, textarea), :scope > * [role=slider]";
      for (const input of label ? control.querySelectorAll(inputs) : []) {
        if (input.ariaLabel !== label) input.ariaLabel = label;
        if (input.role === "slider") input.ariaValueText = control.querySelector("input")?.value;
      }
    }
  };
  const observer = new MutationObserver(() => {
    if (!queued) setTimeout(name, 200);
    queued = true;
  });
  observer.observe(page, { childList: true, subtree: true });
  signal.addEventListener("abort", () => observer.disconnect());
  name();
}

// Tells the kernel which results are scrolled out of sight, so that a dragged slider need not wait for them.
function reportSight(model, page, signal) {
  const unseen = new Set();
  const sight = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) {
      const name = [...target.classList].find((each) => each.startsWith("rc-view-"));
      unseen[isIntersecting || !target.offsetParent ? "delete" : "add"](name);
    }
    model.send({ type: "sight", unseen: [...unseen] });
  });
  const watch = () => page.querySelectorAll("[class*=rc-view-]").forEach((view) => sight.observe(view));
  const timer = setInterval(watch, 1000);
  signal.addEventListener("abort", () => {
    clearInterval(timer);
    sight.disconnect();
  });
}

// A page's own links to another open a new tab. Those in the top bar carry the same state, and stay in this one.
function followCarries(page, ask, signal) {
  const follow = async (event) => {
    const anchor = event.target.closest("a[data-carry], .rc-bar nav a");
    if (anchor?.ariaCurrent) return event.preventDefault();
    const carries = [...page.querySelectorAll("a[data-carry]:not([data-item])")];
    const own = anchor?.dataset.carry ? anchor : carries.find((each) => each.href === anchor?.href);
    if (!own || page.classList.contains("rc-lost")) return;
    event.preventDefault();
    const tab = own === anchor || event.ctrlKey || event.metaKey ? window.open("", "_blank") : null;
    const reply = await ask({ type: "link", carry: own.dataset.carry, item: own.dataset.item });
    (tab ?? window).location = `${anchor.href}#${reply.fragment}`;
  };
  page.addEventListener("click", follow, { signal });
}

function render({ model, el }) {
  const controller = new AbortController();
  const { signal } = controller;
  const pending = new Map();
  const ask = (message) =>
    new Promise((resolve) => {
      const id = Math.random().toString(36);
      pending.set(id, resolve);
      model.send({ ...message, id });
    });
  model.on("msg:custom", (reply) => {
    pending.get(reply.id)?.(reply);
    pending.delete(reply.id);
  });

  const bar = topBar(model);
  const banner = element("div", "rc-banner");
  banner.hidden = true;
  banner.setAttribute("role", "alert");
  el.append(bar, banner);

  // The view is made before it is put into the page.
  const whenPlaced = () => {
    if (signal.aborted) return;
    const page = el.closest(".rc-page");
    if (!page) return setTimeout(whenPlaced, 10);
    if (model.get("shareable")) {
      copyButton(model, bar, ask);
      keepAddress(model, page, ask, signal);
      watchKernel(model, page, banner, signal);
      nameInputs(page, signal);
      followCarries(page, ask, signal);
      reportSight(model, page, signal);
    }
    page.classList.add("rc-live");
  };
  whenPlaced();
  return () => controller.abort();
}

export default { render };
