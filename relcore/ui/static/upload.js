// A button for choosing files, which also takes those dropped on the page.

const PIECE = 4 * 2 ** 20;

function render({ model, el }) {
  const controller = new AbortController();
  const { signal } = controller;
  const button = document.createElement("button");
  button.className = model.get("whole_page") ? "rc-button rc-primary" : "rc-button";
  button.textContent = model.get("text");
  const input = Object.assign(document.createElement("input"), { type: "file", hidden: true, multiple: true });
  el.append(button, input);

  let acknowledge = () => {};
  model.on("msg:custom", () => acknowledge());
  const send = (message, buffers) =>
    new Promise((resolve) => {
      acknowledge = resolve;
      tellKernel(model, message, buffers);
    });

  let queue = Promise.resolve();
  async function upload(files) {
    const whole = new Blob(files);
    button.setAttribute("aria-busy", "true");
    await send({ type: "start" });
    try {
      for (let at = 0; whole.size <= model.get("most_bytes") && at < whole.size; at += PIECE) {
        button.textContent = `${Math.round((100 * at) / whole.size)} %`;
        await send({ type: "piece" }, [await whole.slice(at, at + PIECE).arrayBuffer()]);
      }
    } catch {
      // A folder, or a locked file. The kernel finds pieces missing, and says so.
    }
    await send({ type: "end", files: files.map(({ name, size }) => ({ name, size })) });
    button.removeAttribute("aria-busy");
    button.textContent = model.get("text");
  }
  const take = (list) => {
    const files = [...list];
    if (files.length) queue = queue.then(() => upload(files));
  };

  button.onclick = () => input.click();
  input.onchange = () => {
    take(input.files);
    input.value = "";
  };

  const pageUnder = (event) => {
    const page = el.closest(".rc-page");
    return event.dataTransfer?.types.includes("Files") && page?.contains(event.target) ? page : null;
  };
  const dragged = (event) => {
    const page = pageUnder(event);
    if (!page) return;
    event.preventDefault();
    event.stopPropagation();
    page.classList.toggle("rc-dropping", event.type === "dragover");
    if (event.type === "drop") take(event.dataTransfer.files);
  };
  for (const type of model.get("whole_page") ? ["dragover", "dragleave", "drop"] : []) {
    addEventListener(type, dragged, { signal, capture: true });
  }
  return () => controller.abort();
}

export default { render };
