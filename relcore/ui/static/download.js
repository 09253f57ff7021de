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
    tellKernel(model, {});
  };
  model.on("msg:custom", ({ name }, buffers) => {
    if (asked && name) saveFile(name, buffers[0]);
    asked = false;
  });
}

export default { render };
