// Which plots are on show, and whether the debugger's controls are. The browser remembers both.
{
  const KEY = "faco-colony";
  const boxes = [...document.querySelectorAll("#plots-menu input")];
  const [debuggerBox, stage] = ["debugger", "stage"].map((id) => document.getElementById(id));
  const chosen = { usual: ["solution", "matrix", "costs", "every-trail"], presented: ["solution", "matrix"], debugs: false };
  try {
    Object.assign(chosen, JSON.parse(localStorage.getItem(KEY)));
  } catch {} // storage may be forbidden
  const mode = () => (document.body.classList.contains("presenting") ? "presented" : "usual");

  const show = () => {
    debuggerBox.checked = debuggerBox.closest(".page").classList.toggle("debugs", chosen.debugs);
    const pictures = chosen[mode()].filter((name) => ["solution", "matrix"].includes(name));
    stage.classList.toggle("has-no-picture", !pictures.length);
    stage.classList.toggle("has-no-curve", pictures.length === chosen[mode()].length);
    for (const box of boxes) {
      box.checked = chosen[mode()].includes(box.value);
      document.getElementById(`${box.value}-card`).hidden = !box.checked;
    }
  };
  const remember = () => {
    show();
    try {
      localStorage.setItem(KEY, JSON.stringify(chosen));
    } catch {}
  };
  for (const box of boxes) {
    box.onchange = () => {
      const names = box.checked ? [...chosen[mode()], box.value] : chosen[mode()].filter((name) => name !== box.value);
      if (names.length) chosen[mode()] = mode() === "presented" ? names.slice(-2) : names;
      remember();
    };
  }
  debuggerBox.onchange = () => {
    chosen.debugs = debuggerBox.checked;
    remember();
  };
  // A lesson brings out what it talks about.
  Object.defineProperty(document.getElementById("plots-menu"), "wanted", {
    set({ plots, debugs = true }) {
      Object.assign(chosen, { usual: plots, debugs: debugs || chosen.debugs });
      show();
    },
  });
  addEventListener("presenting", show);
  show();
}
