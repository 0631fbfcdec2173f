// Every card with a plot gets buttons to enlarge it and to save it.
function plotViewIn(element) {
  const isInside = (node) => node && (node === element || isInside(node.parentNode ?? node.host));
  return window.Bokeh?.index.query_one((view) => view.frame && view.model.renderers && isInside(view.el));
}

{
  const ICONS = { Enlarge: "M9 2h5v5M14 2 9 7M7 14H2V9M2 14l5-5", Save: "M8 2v8M4.5 7 8 10.5 11.5 7M2 14h12" };
  const menu = document.getElementById("save-menu");
  let cardToSave;

  const enlarge = (card) => {
    const before = document.querySelector(".enlarged");
    for (const one of [before, card].filter(Boolean)) {
      const isLarge = one.classList.toggle("enlarged", one === card && card !== before);
      one.querySelector("[aria-label=Enlarge]").ariaPressed = String(isLarge);
    }
    document.body.classList.toggle("has-enlarged", Boolean(document.querySelector(".enlarged")));
    dispatchEvent(new Event("type-size"));
  };
  const offerToSave = (card, button) => {
    cardToSave = card;
    const { right, bottom } = button.getBoundingClientRect();
    menu.style.inset = `${bottom + 4}px ${innerWidth - right}px auto auto`;
    menu.showPopover();
    menu.querySelector("button").focus();
  };
  const save = (kind) => {
    const part = (selector) => cardToSave.querySelector(selector);
    const title = (part(".head select.title")?.selectedOptions[0] ?? part(".head h2") ?? part(".head")).textContent.trim();
    if (part("canvas.scene")) return part("canvas.scene").save(kind, title);
    const fields = { plot: plotViewIn(cardToSave)?.model.id ?? "", kind, title, legend: part(".legend")?.innerHTML ?? "", colour_bar: part(".colour-bar")?.innerHTML ?? "" };
    sendCommand(cardToSave, "save-plot", fields);
  };
  // A double click does the same, but nobody would guess that.
  const offerToZoomOut = (card) => {
    const button = Object.assign(document.createElement("button"), { className: "zoom-out small", textContent: "Zoom out", hidden: true });
    const refresh = () => setTimeout(() => (button.hidden = !plotViewIn(card)?.state.can_undo), 300);
    button.onclick = () => plotViewIn(card).model.reset.emit();
    for (const type of ["pointerup", "click"]) card.addEventListener(type, refresh);
    card.append(button);
  };
  const addTools = () => {
    for (const card of document.querySelectorAll("section:has(.plot):has(> .head)")) {
      const tools = Object.assign(document.createElement("span"), { className: "plot-tools" });
      for (const [name, act] of [["Save", offerToSave], ["Enlarge", enlarge]]) {
        const innerHTML = `<svg viewBox="0 0 16 16" aria-hidden="true"><path d="${ICONS[name]}"/></svg>`;
        const button = Object.assign(document.createElement("button"), { ariaLabel: name, title: name, innerHTML });
        button.onclick = () => act(card, button);
        tools.append(button);
      }
      card.append(tools);
      card.classList.add("has-tools");
      offerToZoomOut(card);
    }
  };

  menu.addEventListener("click", ({ target }) => target.value && save(target.value));
  addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || !document.querySelector(".enlarged") || document.querySelector(":popover-open")) return;
    event.stopImmediatePropagation();
    enlarge(null);
  });
  addEventListener("hashchange", () => enlarge(null));
  addTools();
}
