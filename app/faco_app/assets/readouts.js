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
  // Answered as the painting begins, so that the server prepares one frame while the browser paints another.
  const acknowledge = () => {
    const { frame } = readouts;
    requestAnimationFrame(() => (readouts.painted = frame));
  };
  const reportFragment = () => (readouts.fragment = location.hash);

  readouts.properties.html.change.connect(write);
  readouts.properties.frame.change.connect(acknowledge);
  addEventListener("hashchange", reportFragment);
  write();
  acknowledge();
  reportFragment();
};
