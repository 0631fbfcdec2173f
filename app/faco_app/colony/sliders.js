for (const slider of document.querySelectorAll(".slider")) {
  const MS_BETWEEN_SLIDES = 80;
  const [box, range, back] = ["[type=number]", "[type=range]", "button"].map((part) => slider.querySelector(part));
  const { name } = slider.dataset;
  const isLogarithmic = !slider.dataset.step;
  const placeOf = (value) => (isLogarithmic ? Math.log10(value) : value);
  const dragged = () => {
    const value = isLogarithmic ? Number((10 ** range.value).toPrecision(2)) : range.valueAsNumber;
    return name === "ants" ? Math.round(value) : value;
  };
  const send = (command, fields) => sendCommand(slider, command, { name, ...fields });
  // `drag` names the drag under way, so that the server can make one change of all its slides.
  let [drag, waiting, isTyping] = ["", null, false];

  Object.assign(range, { min: placeOf(slider.dataset.low), max: placeOf(slider.dataset.high), step: slider.dataset.step || "any" });
  Object.defineProperty(slider, "state", {
    set({ value, usual, applies }) {
      slider.hidden = !applies;
      back.hidden = usual === null;
      back.title = back.ariaLabel = `Back to ${usual}`;
      box.disabled = range.disabled = false;
      if (drag) return;
      range.value = placeOf(value);
      range.ariaValueText = value;
      if (!isTyping) box.value = Number(value.toPrecision(10));
    },
  });
  range.oninput = () => {
    drag ||= String(performance.timeOrigin + performance.now());
    box.value = range.ariaValueText = dragged();
    waiting ??= setTimeout(() => ((waiting = null), send("slide", { value: String(dragged()), drag })), MS_BETWEEN_SLIDES);
  };
  // A drag that ends where it began fires no change.
  range.onchange = range.onpointerup = range.onpointercancel = () => {
    if (!drag) return;
    clearTimeout(waiting);
    send("option", { value: String(dragged()), drag });
    [drag, waiting] = ["", null];
  };
  // On the logarithmic scale, one key press would be too little to change a few ants.
  range.addEventListener("keydown", (event) => {
    const change = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 }[event.key];
    if (name !== "ants" || !change) return;
    event.preventDefault();
    box.value = Math.max(box.valueAsNumber + change, 1);
    box.onchange();
  });
  box.oninput = () => (isTyping = true);
  box.onchange = () => {
    isTyping = false;
    if (box.value) send("option", { value: box.value });
    else box.value = range.ariaValueText;
  };
  back.onclick = () => send("option", { value: "" });
}
