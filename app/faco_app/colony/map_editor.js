{
  const [WIDTH, HEIGHT, RADIUS, NUDGE] = [1000, 640, 9, 10];
  const part = (name) => document.getElementById(`map-${name}`);
  const board = part("board");
  const cities = () => [...board.querySelectorAll("circle")];
  const placeOf = (city) => [city.cx.baseVal.value, city.cy.baseVal.value];
  const pointer = (event) => {
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(board.getScreenCTM().inverse());
    return [x, y];
  };
  const count = () => {
    part("count").textContent = `${cities().length} cities`;
    part("use").disabled = cities().length < 3;
  };
  const move = (city, [x, y]) => {
    city.setAttribute("cx", Math.round(Math.min(Math.max(x, 0), WIDTH)));
    city.setAttribute("cy", Math.round(Math.min(Math.max(y, 0), HEIGHT)));
  };
  const add = (place) => {
    const city = board.appendChild(document.createElementNS(board.namespaceURI, "circle"));
    Object.assign(city, { tabIndex: 0, role: "button", ariaLabel: "city" }).setAttribute("r", RADIUS);
    move(city, place);
    count();
    return city;
  };
  const remove = (city) => {
    (city.previousElementSibling ?? city.nextElementSibling)?.focus();
    city.remove();
    count();
  };
  const clear = () => count(board.replaceChildren());

  let [dragged, added] = [null, null];
  board.onpointerdown = (event) => {
    if (event.button) return;
    dragged = event.target.closest("circle") ?? (added = { city: add(pointer(event)), at: event.timeStamp }).city;
    dragged.setPointerCapture(event.pointerId);
    dragged.focus();
    event.preventDefault();
  };
  board.onpointermove = (event) => dragged && move(dragged, pointer(event));
  board.onpointerup = board.onpointercancel = () => (dragged = null);
  board.ondblclick = board.oncontextmenu = (event) => {
    event.preventDefault();
    // A double click on an empty spot has just made the city.
    const isNew = event.type === "dblclick" && added?.city === event.target && event.timeStamp - added.at < 600;
    if (event.target.matches("circle") && !isNew) remove(event.target);
  };
  board.onkeydown = (event) => {
    const [city, way] = [event.target, { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key]];
    if (way) move(city, placeOf(city).map((at, axis) => at + NUDGE * way[axis]));
    else if (["Delete", "Backspace"].includes(event.key)) remove(city);
    else return;
    event.preventDefault();
  };

  part("open").onclick = () => part("editor").showModal();
  part("close").onclick = () => part("editor").close();
  part("clear").onclick = clear;
  part("add").onclick = () => add([Math.random() * WIDTH, Math.random() * HEIGHT]).focus();
  part("use").onclick = () => {
    const rows = cities().map((city) => [placeOf(city)[0], HEIGHT - placeOf(city)[1]]);
    board.dispatchEvent(new CustomEvent("command", { bubbles: true, detail: { points: JSON.stringify(rows) } }));
    part("editor").close();
  };
  Object.defineProperty(board, "copy", {
    set({ points }) {
      clear();
      const place = fitted(points, WIDTH, HEIGHT, 30);
      for (const point of points) add(place(point));
    },
  });
  count();
}
