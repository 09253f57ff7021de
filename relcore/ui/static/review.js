// The review table of parts. It only shows what the kernel sends, and sends each edit back as a rule.

function make(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function named(node, label) {
  node.setAttribute("aria-label", label);
  return node;
}

const button = (text, onclick) => make("button", { className: "rc-button", textContent: text, onclick });

function render({ model, el }) {
  const addRule = (rule) => tellKernel(model, { type: "rule", rule });
  const names = make("datalist", { id: `rc-names-${Math.random().toString(36).slice(2)}` });
  const search = named(make("input", { type: "search", placeholder: "Find a part" }), "Find a part");
  search.oninput = () => tellKernel(model, { type: "search", text: search.value });
  const rules = make("ol", { className: "rc-rules" });
  const table = make("table");
  const foot = make("div", { className: "rc-review-foot" });
  el.classList.add("rc-review");
  el.append(search, names, rules, make("div", { className: "rc-scroll" }, table), foot);

  function nameBox(properties, label) {
    const box = named(make("input", { type: "text", ...properties }), label);
    box.setAttribute("list", names.id);
    return box;
  }

  function splitRow(part, width) {
    const words = named(make("input", { type: "text", placeholder: "such as: boom" }), "Jobs that mention");
    const name = nameBox({ placeholder: "such as: boom hose" }, "Are on the part");
    const apply = () => addRule({ part, containing: words.value, rename: name.value });
    name.onkeydown = (event) => event.key === "Enter" && apply();
    const exclude = () => addRule({ part, containing: words.value, exclude: true });
    const form = make("div", {}, "Jobs that mention", words, "are on the part", name);
    form.append(button("Split them off", apply), button("Exclude them", exclude));
    return make("tr", { className: "rc-split" }, make("td", { colSpan: width }, form));
  }

  function partRow(row, content) {
    const { part } = row;
    const label = part || "no part";
    const name = part ? nameBox({ value: part }, `Name of ${part}`) : make("em", {}, "No part is named");
    name.onchange = () => (name.value.trim() ? addRule({ part, rename: name.value }) : (name.value = part));
    const items = named(make("input", { type: "text", value: row.items, size: 9 }), `Items of ${label}`);
    items.onchange = () => {
      const text = items.value.trim().toLowerCase();
      addRule({ part, items: /^\d+$/.test(text) ? Number(text) : text });
      items.value = row.items;
    };
    const options = Object.entries(content.renews).map(([value, text]) => make("option", { value, text }));
    const renews = named(make("select", {}, ...options), `Renewal of ${label}`);
    renews.value = row.renews;
    renews.onchange = () => addRule({ part, renews: renews.value });

    const line = make("tr");
    const actions = make("div");
    const split = () => {
      if (line.nextSibling?.className === "rc-split") return line.nextSibling.remove();
      line.after(splitRow(part, line.cells.length));
      line.nextSibling.querySelector("input").focus();
    };
    if (content.described) actions.append(named(button("Split", split), `Split ${label}`));
    if (part) actions.append(named(button("Exclude", () => addRule({ part, exclude: true })), `Exclude ${part}`));
    const samples = make("div", { className: "rc-samples" }, ...row.samples.map((text) => make("p", {}, text)));
    const cells = [make("div", {}, name, samples), row.jobs, row.renewals, row.cost, part && row.items ? items : ""];
    if (content.described) cells.push(part ? renews : "");
    line.append(...[...cells, actions].map((cell) => make("td", {}, cell)));
    return line;
  }

  function draw() {
    const content = model.get("content");
    if (!content.rows) return;
    const focused = el.contains(document.activeElement) && document.activeElement.getAttribute("aria-label");
    const headers = ["Part", "Jobs", "Renewals", "Cost", "Items on a unit"];
    if (content.described) headers.push("An order with no stated replacement renews it");
    names.replaceChildren(...content.names.map((value) => make("option", { value })));
    const undo = (rule) => named(button("Undo", () => tellKernel(model, { type: "undo", rule })), `Undo: ${rule}`);
    rules.replaceChildren(...content.rules.map((rule) => make("li", {}, make("span", {}, rule), undo(rule))));
    table.replaceChildren(
      make("thead", {}, make("tr", {}, ...[...headers, ""].map((text) => make("th", {}, text)))),
      make("tbody", {}, ...content.rows.map((row) => partRow(row, content))),
    );
    foot.replaceChildren(make("span", {}, `${content.rows.length} of ${content.total.toLocaleString("en")}`));
    if (content.rows.length < content.total) foot.append(button("Show more", () => tellKernel(model, { type: "more" })));
    [...table.querySelectorAll("[aria-label]")].find((node) => node.getAttribute("aria-label") === focused)?.focus();
  }

  model.on("change:content", draw);
  draw();
}

export default { render };
