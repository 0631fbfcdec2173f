export default ({ readouts }) => {
  const shown = {};
  const write = () => {
    const { html } = readouts;
    for (const [id, text] of html instanceof Map ? html : Object.entries(html)) {
      if (shown[id] !== text) {
        shown[id] = document.getElementById(id).innerHTML = text;
      }
    }
  };
  // Bokeh paints in the next animation frame, so a task queued from that frame runs when the painting is done.
  const acknowledge = () => {
    const { frame } = readouts;
    requestAnimationFrame(() => setTimeout(() => (readouts.painted = frame)));
  };
  const reportFragment = () => (readouts.fragment = location.hash);

  readouts.properties.html.change.connect(write);
  readouts.properties.frame.change.connect(acknowledge);
  addEventListener("hashchange", reportFragment);
  write();
  acknowledge();
  reportFragment();
};
