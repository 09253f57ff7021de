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
  let known = ""; // What the box would show, had nobody typed.
  const begin = ({ target }) => {
    if (box || !target.matches(".rc-slider input")) return;
    [box, known] = [target, target.value];
    Object.defineProperty(box, "value", { configurable: true, get, set: (text) => (known = text) });
  };
  const release = (text) => {
    const own = box;
    box = null;
    delete own.value;
    if (text !== undefined) own.value = text;
  };
  const key = ({ key, target }) => {
    if (box && key === "Escape") release(known);
    if (!box || key !== "Enter") return;
    // The same text again is no change to ipywidgets, though a Reset may be on its way to undo it.
    release(box.value === known ? `${known} ` : undefined);
    target.dispatchEvent(new Event("change", { bubbles: true }));
  };
  const listeners = {
    beforeinput: begin,
    keydown: key,
    change: () => box && release(),
    focusout: () => box && release(known),
    pointerdown: ({ target }) => target === box || box?.blur(), // A slider's handle takes no focus from the box.
  };
  for (const [type, listener] of Object.entries(listeners)) page.addEventListener(type, listener, { signal, capture: true });
}
