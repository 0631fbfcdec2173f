{
  const form = document.getElementById("experiments-fields");
  const showWhatApplies = () => Object.assign(form.dataset, { kind: form.elements.kind.value, space: form.elements.space.value });
  let typing;
  form.addEventListener("input", ({ target }) => {
    showWhatApplies();
    clearTimeout(typing);
    const send = () => sendCommand(form, "edit", fieldsOf(form));
    if (target.type === "text") typing = setTimeout(send, 400);
    else send();
  });
  // The server sets this when it fills the form in.
  Object.defineProperty(form, "filled", {
    set([, values]) {
      clearTimeout(typing);
      for (const [name, value] of Object.entries(values)) form.elements[name].value = value;
      showWhatApplies();
      requestAnimationFrame(() => {
        for (const list of form.querySelectorAll(".tick-list")) list.scrollTop = (list.querySelector(":checked")?.parentNode.offsetTop ?? 0) - 24;
      });
    },
  });
}
