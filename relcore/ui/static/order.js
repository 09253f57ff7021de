// Keeps what the user did last from being undone by what they did before, while the kernel is busy.

// ipywidgets holds back a widget's next change until the kernel has answered its last, which keeps a drag quick. But
// a typed value, or Save, would overtake the end of that drag. So whatever is held goes before the next action.
function sendInOrder(model, signal) {
  const manager = model.widget_manager;
  if (!manager?.kernel) return;
  const { kernel } = manager;
  const changed = new Set();
  const note = (_, { direction, msg: { content } }) => {
    if (direction !== "send" || content?.data?.method !== "update") return;
    manager.get_model(content.comm_id).then((widget) => changed.add(widget), () => {});
  };
  const flush = () => {
    for (const widget of kernel.isDisposed ? [] : changed) {
      if (!widget._msg_buffer) continue;
      widget.rememberLastUpdateFor(widget.send_sync_message(widget._msg_buffer, widget._msg_buffer_callbacks));
      widget._msg_buffer = widget._msg_buffer_callbacks = null;
    }
  };
  kernel.anyMessage.connect(note);
  signal.addEventListener("abort", () => kernel.anyMessage.disconnect(note));
  for (const type of ["pointerdown", "focusin", "change", "click", "drop"]) {
    addEventListener(type, flush, { signal, capture: true });
  }
}

// The kernel writes a dragged slider's value into its box, which may come after the user has begun to type there.
function shieldTyping(page, signal) {
  const { get } = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value");
  let box = null;
  let late = null;
  const begin = ({ target }) => {
    if (box || !target.matches(".rc-slider input")) return;
    [box, late] = [target, null];
    Object.defineProperty(box, "value", { configurable: true, get, set: (text) => (late = text) });
  };
  const end = ({ type }) => {
    if (!box) return;
    delete box.value;
    if (type !== "change" && late !== null) box.value = late;
    box = null;
  };
  page.addEventListener("input", begin, { signal });
  for (const type of ["change", "focusout"]) page.addEventListener(type, end, { signal, capture: true });
  // A slider's handle takes no focus from the box.
  page.addEventListener("pointerdown", ({ target }) => target === box || box?.blur(), { signal, capture: true });
}
