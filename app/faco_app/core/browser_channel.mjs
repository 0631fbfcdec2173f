export default ({ channel }) => {
  // While the user works a control, what the server says of it is out of date.
  const EDIT_GRACE_MS = 400;
  const shown = {};
  const touched = new Map();
  // Fields whose text the user has changed, but not yet entered.
  const typedIn = new Set();
  let requests = 0;

  const write = () => {
    const { html } = channel;
    const focused = document.activeElement;
    for (const [key, text] of html instanceof Map ? html : Object.entries(html)) {
      if (shown[key] === text) continue;
      const [id, property] = key.split(".");
      const element = document.getElementById(id);
      if (!element) throw new Error(`The page has no element ${id}.`);
      if (["value", "checked"].includes(property) && (touched.has(element) || typedIn.has(element))) continue;
      shown[key] = text;
      if (property === "dataset") Object.assign(element.dataset, JSON.parse(text));
      else if (property) element[property] = JSON.parse(text);
      else element.innerHTML = text;
      // New options lose the choice.
      if (!property && element.matches("select") && shown[`${id}.value`]) element.value = JSON.parse(shown[`${id}.value`]);
    }
    // A control that was written anew keeps the keyboard.
    if (focused && !focused.isConnected) document.getElementById(focused.id)?.focus();
  };
  const touch = (element) => {
    clearTimeout(touched.get(element));
    const endEdit = () => {
      if (element.matches(":active")) return touch(element);
      touched.delete(element);
      delete shown[`${element.id}.value`];
      delete shown[`${element.id}.checked`];
      write();
    };
    touched.set(element, setTimeout(endEdit, EDIT_GRACE_MS));
  };
  const save = () => {
    for (const [name, content] of channel.files) {
      const bytes = Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0));
      saveFile(name, new Blob([bytes]));
    }
    channel.files = [];
  };
  // Answered as the painting begins, so that the server prepares one frame while the browser paints another.
  const acknowledge = () => {
    const { frame } = channel;
    requestAnimationFrame(() => (channel.painted = frame));
  };
  const reportPlace = () => channel.setv({ fragment: location.hash, page: document.body.dataset.showing });

  // A message above the server's limit would end the connection.
  const send = (command, fields) => {
    const request = JSON.stringify({ number: ++requests, command, fields });
    if (new Blob([JSON.stringify(request)]).size > channel.largest_upload * (4 / 3) + 1e5) send("too-large", { name: "The text" });
    else channel.request = request;
  };
  const upload = (input) => {
    const [file] = input.files;
    // Otherwise the same file, once mended, could not be picked again.
    input.value = "";
    if (!file) return;
    if (file.size > channel.largest_upload) return send("too-large", { name: file.name });
    const reader = new FileReader();
    reader.onload = () => send(input.dataset.command, { name: file.name, content: reader.result.split(",")[1] ?? "" });
    reader.readAsDataURL(file);
  };
  const scope = `:is([data-page=${channel.scope}], [data-scope=${channel.scope}])`;
  const listen = (type, selector, act) =>
    document.addEventListener(type, (event) => {
      const element = event.target.closest?.(`${scope} ${selector}[data-command]`);
      if (element) act(element, event);
    });
  const sendValue = (element) => {
    typedIn.delete(element);
    touch(element);
    const value = String(element.type === "checkbox" ? element.checked : element.value);
    send(element.dataset.command, element.name ? { name: element.name, value } : { value });
  };
  listen("click", "button", (button) => send(button.dataset.command, button.value ? { value: button.value } : {}));
  listen("input", "[type=range]", sendValue);
  listen("change", ":is(select, [type=checkbox], [type=number], [type=text])", sendValue);
  listen("input", ":is([type=number], [type=text])", (field) => typedIn.add(field));
  listen("focusout", "", (element) => typedIn.delete(element) && touch(element));
  listen("change", "[type=file]", upload);
  listen("submit", "form", (form, event) => {
    event.preventDefault();
    send(form.dataset.command, fieldsOf(form, event.submitter));
    if ("clears" in form.dataset) form.reset();
    form.closest("[popover]")?.hidePopover();
  });
  // For a page's own script.
  listen("command", "", (element, event) => send(element.dataset.command, event.detail));
  document.addEventListener("send-command", ({ target, detail }) => target.closest(scope) && send(detail.command, detail.fields));

  const plots = [...document.querySelectorAll(`${scope} section[id$=-card] .plot`)];
  const reportPlots = () => {
    const names = plots.filter((plot) => plot.clientWidth).map((plot) => plot.closest("section").id.replace(/-card$/, ""));
    if (names.length) channel.plots_on_show = names.join(" ");
  };
  const observer = new ResizeObserver(reportPlots);
  for (const plot of plots) observer.observe(plot);
  channel.reduces_motion = wantsNoMotion();

  channel.properties.html.change.connect(write);
  channel.properties.files.change.connect(save);
  channel.properties.frame.change.connect(acknowledge);
  addEventListener("hashchange", reportPlace);
  write();
  acknowledge();
  reportPlace();
};
