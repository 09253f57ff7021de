// The top bar, with a menu of pages for each of the user's questions.

function topBar(model, signal) {
  const bar = element("header", "rc-bar");
  const brand = Object.assign(element("a", "rc-brand", "relcore"), { href: "index.ipynb", title: "The home page" });
  const nav = element("nav");
  const menus = new Map();
  for (const [name, label, group, question] of model.get("pages")) {
    if (!menus.has(group)) {
      const menu = nav.appendChild(element("details"));
      menu.append(element("summary", "", group), element("div", "rc-menu"));
      menus.set(group, menu);
    }
    const link = Object.assign(element("a", "", label), { href: pageAddress(name) });
    link.dataset.question = question;
    link.ariaLabel = label;
    menus.get(group).lastChild.append(link);
    if (name === model.get("name")) {
      link.setAttribute("aria-current", "page");
      menus.get(group).classList.add("rc-here");
    }
  }
  const closeOthers = (event) => {
    if (event.key === "Escape") event.target.closest?.(".rc-bar details")?.firstChild.focus();
    for (const menu of menus.values()) menu.open &&= event.key !== "Escape" && menu.contains(event.target);
  };
  for (const type of ["click", "keyup"]) addEventListener(type, closeOthers, { signal });
  bar.append(brand, nav);
  return bar;
}

function helpLink(model) {
  const { baseUrl = "/" } = JSON.parse(document.getElementById("jupyter-config-data")?.textContent ?? "{}");
  const href = `${baseUrl}relcore/help/${model.get("guide")}`;
  return Object.assign(element("a", "rc-copy rc-quiet", "Help"), { href, target: "_blank", title: "How to use this page" });
}
