// Shows a drawing that the kernel made, with zoom, and reports the shapes that are clicked.

const SMALLEST_WHOLE = 0.5; // A drawing that would have to shrink further scrolls,
const READABLE = 0.75; // and is shown at this size.
const LONGEST_SIDE = 8000; // Browsers refuse a canvas that is much larger.

async function asPng(svg) {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(svg) });
  await image.decode();
  const scale = Math.min(2, LONGEST_SIDE / Math.max(image.width, image.height));
  const [width, height] = [image.width, image.height].map((side) => Math.ceil(side * scale));
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const pen = Object.assign(canvas.getContext("2d"), { fillStyle: "white" });
  pen.fillRect(0, 0, width, height);
  pen.drawImage(image, 0, 0, width, height);
  URL.revokeObjectURL(image.src);
  return new Promise((resolve) => canvas.toBlob(resolve));
}

function render({ model, el }) {
  const frame = Object.assign(document.createElement("div"), { className: "rc-drawing", tabIndex: 0, role: "figure" });
  frame.ariaLabel = model.get("title");
  const tools = Object.assign(document.createElement("div"), { className: "rc-editor-tools" });
  el.append(frame, tools);

  let chosen = null; // The user's zoom, or "fit".
  let centred = "";
  const natural = () => Number(frame.firstChild.getAttribute("width"));
  const zoom = () => {
    const fit = Math.min(1.1, (frame.clientWidth - 2) / natural());
    return chosen === "fit" ? fit : (chosen ?? (fit < SMALLEST_WHOLE ? READABLE : fit));
  };
  const size = () => {
    if (!frame.firstChild || !frame.clientWidth) return;
    frame.firstChild.style.width = `${natural() * zoom()}px`;
    // A new model opens on its top.
    const top = frame.querySelector("[data-top]");
    if (!top || centred === top.dataset.top) return;
    centred = top.dataset.top;
    frame.scrollLeft += top.getBoundingClientRect().left - frame.getBoundingClientRect().left - frame.clientWidth / 2;
  };
  const draw = () => {
    const focused = frame.contains(document.activeElement) ? document.activeElement.dataset : {};
    const name = clicked?.name ?? focused.fold ?? focused.pick;
    frame.innerHTML = model.get("svg");
    size();
    const same = [...frame.querySelectorAll("[role=button]")].find((g) => name === (g.dataset.fold ?? g.dataset.pick));
    if (same && clicked) frame.scrollLeft += same.getBoundingClientRect().left - clicked.left;
    same?.focus({ preventScroll: true });
    clicked = null;
  };

  // After the frame in which the charts follow a slider, and once for all the changes until then.
  let queued = false;
  const drawSoon = () => {
    if (queued) return;
    queued = true;
    requestAnimationFrame(() =>
      setTimeout(() => {
        queued = false;
        draw();
      }),
    );
  };

  const save = (form) => async () => {
    const svg = new Blob([model.get("svg")], { type: "image/svg+xml" });
    saveFile(`${fileStem(model.get("title"))}.${form}`, form === "png" ? await asPng(svg) : svg);
  };
  const rezoom = (next) => () => {
    const middle = (frame.scrollLeft + frame.clientWidth / 2) / frame.scrollWidth;
    chosen = next();
    size();
    frame.scrollLeft = middle * frame.scrollWidth - frame.clientWidth / 2;
  };
  const actions = {
    "Zoom in": rezoom(() => zoom() * 1.25),
    "Zoom out": rezoom(() => zoom() / 1.25),
    Fit: rezoom(() => "fit"),
    PNG: save("png"),
    SVG: save("svg"),
  };
  for (const [textContent, onclick] of Object.entries(actions)) {
    tools.append(Object.assign(document.createElement("button"), { className: "rc-button", textContent, onclick }));
  }

  let clicked = null; // A folded shape stays under the pointer.
  const report = (event) => {
    const shape = event.target.closest("[role=button]");
    if (!shape || (event.type === "keydown" && !["Enter", " "].includes(event.key))) return;
    event.preventDefault();
    const action = "fold" in shape.dataset ? "fold" : "pick";
    if (action === "fold") clicked = { name: shape.dataset.fold, left: shape.getBoundingClientRect().left };
    tellKernel(model, { action, name: shape.dataset[action] });
  };
  frame.onclick = frame.onkeydown = report;
  model.on("change:svg", drawSoon);
  const resized = new ResizeObserver(size);
  resized.observe(el);
  draw();
  return () => resized.disconnect();
}

export default { render };
