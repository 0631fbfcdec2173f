export function render({ model }) {
  const shown = {};
  const write = () => {
    for (const [id, html] of Object.entries(model.html)) {
      if (shown[id] !== html) {
        shown[id] = document.getElementById(id).innerHTML = html;
      }
    }
  };
  // Bokeh paints in the next animation frame, so the one after it knows that the painting is done.
  const acknowledge = () => {
    const frame = model.frame;
    requestAnimationFrame(() => requestAnimationFrame(() => (model.painted = frame)));
  };
  const reportFragment = () => (model.fragment = location.hash);
  addEventListener("hashchange", reportFragment);
  reportFragment();
  model.on("html", write);
  model.on("frame", acknowledge);
  write();
  acknowledge();
}
