// Large type for a projector, and keys for the transport.
{
  const button = document.getElementById("present");
  const isPresenting = () => document.body.classList.contains("presenting");
  const usualSizes = new WeakMap();
  let refresh;

  // Bokeh draws its text on a canvas, where no style sheet reaches. The server is not told.
  const scaleType = () => {
    const scale = isPresenting() ? 1.7 : document.querySelector(".enlarged") ? 1.3 : 1;
    for (const model of window.Bokeh?.documents[0]?.all_models ?? []) {
      const names = ["axis_label_text_font_size", "major_label_text_font_size", "text_font_size"].filter((name) => name in model.properties);
      if (!usualSizes.has(model)) usualSizes.set(model, names.map((name) => model[name]));
      for (const [index, usual] of usualSizes.get(model).entries()) {
        const size = `${parseFloat(usual.value ?? usual) * scale}px`;
        const now = model[names[index]];
        if (String(usual.value ?? usual).endsWith("px") && (now.value ?? now) !== size) {
          model.setv({ [names[index]]: usual.value ? { value: size } : size }, { sync: false });
        }
      }
    }
    // Another instance brings a new plot.
    clearTimeout(refresh);
    if (scale > 1) refresh = setTimeout(scaleType, 700);
  };
  const present = (isOn) => {
    document.body.classList.toggle("presenting", isOn);
    button.textContent = isOn ? "Stop presenting" : "Present";
    dispatchEvent(new Event("presenting"));
    scaleType();
  };
  button.onclick = () => present(!isPresenting());
  // After a click with the mouse, the space bar would press the same button again instead of playing.
  addEventListener("click", ({ target, detail }) => detail && target.closest(":is(.bar, .plot-tools) button:not([popovertarget]), #present")?.blur());
  addEventListener("type-size", scaleType);

  // A presenter's remote control sends Page Up and Page Down.
  const KEYS = { " ": "play", ArrowRight: "step", ArrowLeft: "back" };
  const PRESENTING_KEYS = { PageDown: "step", PageUp: "back" };
  addEventListener("keydown", (event) => {
    const [target] = event.composedPath();
    if (event.ctrlKey || event.metaKey || event.altKey || document.querySelector(":popover-open, dialog[open]")) return;
    if (event.key === "Escape" && isPresenting()) return present(false);
    const isItsOwnKey = target.matches?.(event.key === " " ? "input:not([type=range]), select, textarea, button, summary" : "input, select, textarea");
    const action = (isPresenting() && PRESENTING_KEYS[event.key]) || (!isItsOwnKey && !target.closest?.("[role=dialog]") && KEYS[event.key]);
    const control = action && document.querySelector(`.page:not([hidden]) [data-key=${action}]`);
    if (!control) return;
    event.preventDefault();
    control.click();
  });
}
