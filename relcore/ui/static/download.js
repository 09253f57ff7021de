// A button that asks the kernel for a file, and saves it.

function render({ model, el }) {
  const button = document.createElement("button");
  button.className = "rc-button";
  button.textContent = model.get("text");
  el.append(button);

  // Every view of the widget hears the reply. Only the one that asked may save it.
  let asked = false;
  button.onclick = () => {
    asked = true;
    model.send({});
  };
  model.on("msg:custom", ({ name }, buffers) => {
    if (asked && name) {
      const href = URL.createObjectURL(new Blob([buffers[0]]));
      Object.assign(document.createElement("a"), { href, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60000);
    }
    asked = false;
  });
}

export default { render };
