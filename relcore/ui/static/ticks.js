// A list of tick boxes. The value is the names of those that are ticked.

function render({ model, el }) {
  el.classList.add("rc-ticks");
  const boxes = () => [...el.querySelectorAll("input")];
  const tick = () => boxes().forEach((box) => (box.checked = model.get("value").includes(box.value)));
  const draw = () => {
    const labels = model.get("options").map(([value, text]) => {
      const label = document.createElement("label");
      label.style.marginLeft = `${text.length - text.trimStart().length}em`;
      label.append(Object.assign(document.createElement("input"), { type: "checkbox", value }), text.trimStart());
      return label;
    });
    el.replaceChildren(...labels);
    tick();
  };
  el.onchange = () => {
    model.set("value", boxes().flatMap((box) => (box.checked ? [box.value] : [])));
    model.save_changes();
  };
  model.on("change:options", draw);
  model.on("change:value", tick);
  draw();
}

export default { render };
