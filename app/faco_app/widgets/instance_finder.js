{
  const MOST_SHOWN = 60;
  const [finder, search, list, count] = ["", "-search", "-list", "-count"].map((end) => document.getElementById(`finder${end}`));
  const send = (element, detail) => element.dispatchEvent(new CustomEvent("command", { bubbles: true, detail }));
  const element = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });
  let rows = null;
  let shown = [];
  let active = 0;
  let pickWhenListed = false;

  // A number matches only as a whole, so that 50 finds neither 150 nor 500.
  const matches = (text, word) => (/^\d+$/.test(word) ? text.match(/\d+/g)?.some((number) => +number === +word) : text.includes(word));
  const found = () => {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const rank = ({ name }) => (name.toLowerCase() === words[0] ? 0 : name.toLowerCase().startsWith(words[0]) ? 1 : 2);
    const fits = ({ name, about }) => words.every((word) => matches(`${name} ${about}`.toLowerCase(), word) || name.toLowerCase().startsWith(word));
    return words.length ? rows.filter(fits).sort((one, other) => rank(one) - rank(other)) : rows;
  };
  const activate = (index) => {
    active = Math.max(Math.min(index, shown.length - 1), 0);
    [...list.children].forEach((option, place) => (option.ariaSelected = place === active));
    list.children[active]?.scrollIntoView({ block: "nearest" });
    if (shown.length) search.setAttribute("aria-activedescendant", list.children[active].id);
    else search.removeAttribute("aria-activedescendant");
  };
  const option = ({ name, about, needsDownload }, index) => {
    const row = Object.assign(document.createElement("div"), { id: `finder-row-${index}`, role: "option", onclick: () => pick(index) });
    row.append(element("b", name), " ", element("span", about), " ", element("small", needsDownload ? "↓ download" : ""));
    return row;
  };
  const draw = () => {
    const all = rows ? found() : [];
    shown = all.slice(0, MOST_SHOWN);
    list.replaceChildren(...shown.map(option));
    list.hidden = !shown.length;
    search.ariaExpanded = shown.length > 0;
    if (!rows) count.textContent = "Loading the list.";
    else if (all.length > MOST_SHOWN) count.textContent = `The first ${MOST_SHOWN} of ${all.length}. Type to find others.`;
    else count.textContent = all.length ? `${all.length} found.` : "No instance matches.";
    activate(0);
  };
  const pick = (index) => {
    if (!shown[index]) return;
    send(list, { title: shown[index].title, page: document.body.dataset.showing });
    finder.close();
  };

  Object.defineProperty(finder, "rows", {
    set(sent) {
      rows = sent.map(([title, name, about, needsDownload]) => ({ title, name, about, needsDownload }));
      draw();
      if (pickWhenListed && finder.open) pick(0);
      pickWhenListed = false;
    },
  });
  // Not modal, so that the page's buttons stay within reach.
  finder.addEventListener("find", () => {
    search.value = "";
    finder.show();
    draw();
    send(count, {});
  });
  search.addEventListener("input", draw);
  search.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10 }[event.key];
    if (step) activate(active + step);
    else if (event.key === "Enter" && !rows) pickWhenListed = true;
    else if (event.key === "Enter") pick(active);
    else if (event.key === "Escape" || event.key === "Tab") finder.close();
    else return;
    event.preventDefault();
    event.stopPropagation();
  });
  // The search field keeps the keyboard.
  finder.addEventListener("mousedown", (event) => event.target !== search && event.preventDefault());
  document.addEventListener("pointerdown", ({ target }) => finder.contains(target) || finder.close());
  addEventListener("hashchange", () => finder.close());
}
