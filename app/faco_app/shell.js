document.querySelector("title").id = "title";

// Calls `on_<command>` of the page that the element is in.
function sendCommand(element, command, fields) {
  element.dispatchEvent(new CustomEvent("send-command", { bubbles: true, detail: { command, fields } }));
}

// The ticks of one name are joined by line breaks.
function fieldsOf(form, submitter) {
  const data = new FormData(form, submitter);
  return Object.fromEntries([...data.keys()].map((name) => [name, data.getAll(name).join("\n")]));
}

function saveFile(name, blob) {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function wantsNoMotion() {
  return matchMedia("(prefers-reduced-motion: reduce)").matches;
}

function showPage() {
  const links = [...document.querySelectorAll("nav a")];
  const current = links.find((link) => link.hash === location.hash.split("/")[0]) ?? links[0];
  const page = (document.body.dataset.showing = current.hash.slice(1));
  for (const link of links) link.ariaCurrent = link === current ? "page" : null;
  for (const part of document.querySelectorAll("[data-page]")) part.hidden = part.dataset.page !== page;
}
addEventListener("hashchange", showPage);
showPage();

for (const popover of document.querySelectorAll("[popover]:not(#save-menu)")) {
  popover.addEventListener("beforetoggle", () => {
    const { left, right, bottom } = document.querySelector(`[popovertarget=${popover.dataset.anchor ?? popover.id}]`).getBoundingClientRect();
    const side = left < innerWidth * 0.65 ? `auto auto ${Math.min(left, innerWidth - 440)}px` : `${innerWidth - right}px auto auto`;
    popover.style.inset = `${bottom + 4}px ${side}`;
  });
}
for (const menu of document.querySelectorAll(".menu")) {
  menu.addEventListener("click", (event) => event.target.matches("button") && menu.hidePopover());
  menu.addEventListener("change", ({ target }) => target.type === "file" && menu.hidePopover());
}
document.addEventListener("click", ({ target }) => {
  const place = target.closest("button")?.closest("[data-goes]")?.dataset.goes;
  if (place) location.hash = place;
});
