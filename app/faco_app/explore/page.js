{
  const form = document.getElementById("explore-fields");
  form.addEventListener("change", ({ target }) => {
    if (target.matches("[name=instance], [name=config], [name=across], [name=down]")) sendCommand(form, "edit", { ...fieldsOf(form), changed: target.name });
  });
  // The server sets this when it fills the form in.
  Object.defineProperty(form, "filled", {
    set([, values]) {
      for (const [name, value] of Object.entries(values)) form.elements[name].value = value;
    },
  });

  const MOMENT_MS = 300;
  const [slider, play] = ["explore-moment", "explore-play"].map((id) => document.getElementById(id));
  let player;
  const moveTo = (moment) => {
    slider.value = moment;
    slider.dispatchEvent(new Event("input", { bubbles: true }));
  };
  const isAtEnd = () => slider.value === slider.max;
  const pause = () => {
    clearInterval(player);
    player = undefined;
    play.textContent = "Play";
  };
  play.onclick = () => {
    if (player) return pause();
    if (isAtEnd()) moveTo(0);
    play.textContent = "Pause";
    player = setInterval(() => (isAtEnd() ? pause() : moveTo(slider.valueAsNumber + 1)), MOMENT_MS);
  };
  for (const [id, by] of [["explore-back", -1], ["explore-step", 1]]) {
    document.getElementById(id).onclick = () => (pause(), moveTo(slider.valueAsNumber + by));
  }
  slider.addEventListener("pointerdown", pause);
  addEventListener("hashchange", pause);

  // The pointer must rest on a cell, so that it can cross others on its way to the cards.
  const RESTING_MS = 120;
  const map = document.querySelector("#map-card .plot");
  let resting;
  const cellAt = ({ clientX, clientY }) => {
    const view = plotViewIn(map);
    if (!view) return null;
    const { left, top } = view.el.getBoundingClientRect();
    const [x, y] = [clientX - left, clientY - top];
    return view.frame.bbox.contains(x, y) ? `${Math.round(view.frame.y_scale.invert(y)) + 0} ${Math.round(view.frame.x_scale.invert(x)) + 0}` : null;
  };
  const cellChoice = document.getElementById("cell-choice");
  const optionAt = (event) => ((cell) => [...cellChoice.options].find((option) => option.value === cell))(cellAt(event));
  map.addEventListener("pointermove", (event) => {
    clearTimeout(resting);
    const option = optionAt(event);
    if (option && !option.selected) resting = setTimeout(() => sendCommand(map, "choose", { value: option.value }), RESTING_MS);
  });
  map.addEventListener("pointerleave", () => clearTimeout(resting));
  map.addEventListener("click", (event) => {
    const option = optionAt(event);
    if (!option) return;
    const hasRun = "hasRun" in option.dataset;
    sendCommand(map, hasRun ? "open" : "choose", { value: option.value });
    if (hasRun) location.hash = "#colony";
  });
}
