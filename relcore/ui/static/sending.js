// Put in front of each widget's script that sends messages.

// Voilà drops the kernel as soon as the page starts to leave, while timers and uploads go on until it is gone.
// If the page stays after all, its banner says that the connection is lost.
function tellKernel(model, message, buffers) {
  if (!model.widget_manager?.kernel?.isDisposed) model.send(message, undefined, buffers);
}
