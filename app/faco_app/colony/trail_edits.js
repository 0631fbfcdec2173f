// Dragging over the map or the matrix lays a false trail or wipes a region, while that tool is chosen.
{
  const [stage, hint, menu] = ["stage", "tool-hint", "edit-menu"].map((id) => document.getElementById(id));
  const HINTS = {
    lay: "Drag through the cities of the map, or over cells of the matrix, to lay a false trail.",
    wipe: "Drag a box on the map or on the matrix to wipe the trails in it.",
  };
  const [REACH, STEP, INK] = [12, 2, "#E0359B"];
  const choose = (tool) => {
    tool ? (stage.dataset.tool = tool) : delete stage.dataset.tool;
    hint.hidden = !tool;
    hint.querySelector("span").textContent = HINTS[tool] ?? "";
  };
  for (const button of menu.querySelectorAll("[data-tool]")) button.onclick = () => (menu.hidePopover(), choose(button.dataset.tool));
  menu.addEventListener("change", ({ target }) => target.type === "file" && menu.hidePopover());
  hint.querySelector("button").onclick = () => choose(null);
  addEventListener("keydown", ({ key }) => key === "Escape" && choose(null));

  // The pointer reports only some places of a quick stroke.
  const filledIn = (points) =>
    points.flatMap(([x, y], at) => {
      const [x0, y0] = points[at - 1] ?? [x, y];
      const count = Math.ceil(Math.hypot(x - x0, y - y0) / STEP) || 1;
      return Array.from({ length: count }, (_, step) => [x0 + ((x - x0) * (step + 1)) / count, y0 + ((y - y0) * (step + 1)) / count]);
    });
  const isBetween = (value, one, other) => Math.min(one, other) <= value && value <= Math.max(one, other);

  const onMap = {
    cells(map, points) {
      const cities = citiesOnScreen(map);
      const nearest = ([x, y]) => {
        const distances = cities.map(([east, north]) => Math.hypot(east - x, north - y));
        return distances.reduce((best, distance, city) => (distance < (distances[best] ?? REACH) ? city : best), -1);
      };
      const path = [...new Set(filledIn(points).map(nearest))].filter((city) => city >= 0);
      return path.slice(1).map((city, at) => [path[at], city]);
    },
    block(map, [x0, y0], [x1, y1]) {
      const inside = citiesOnScreen(map).flatMap(([x, y], city) => (isBetween(x, x0, x1) && isBetween(y, y0, y1) ? [city] : []));
      return inside.length > 1 ? [inside, inside] : [[], []];
    },
  };
  const onMatrix = {
    cells: (matrix, points) => [...new Map(filledIn(points).map((point) => cellAt(matrix, point)).map((cell) => [String(cell), cell])).values()],
    block(matrix, ...corners) {
      const ends = corners.map((corner) => placeInMatrix(matrix, corner));
      return ["y", "x"].map((axis, side) => Array.from(matrixOrder(axis)).filter((_, place) => isBetween(place, ends[0][side], ends[1][side])));
    },
  };

  for (const [name, finder] of [["solution", onMap], ["matrix", onMatrix]]) {
    const overlay = new Overlay(name);
    const layer = Object.assign(document.createElement("div"), { className: "edit-layer" });
    overlay.area.append(layer);
    let points = [];
    const follow = (event) => {
      const place = overlay.pointer(event);
      if (!place) return;
      points.push(place);
      const [[x0, y0], [x1, y1]] = [points[0], place];
      const box = [[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]];
      stroke(overlay.begin(), stage.dataset.tool === "lay" ? points : box, INK, 3);
    };
    layer.onpointerdown = (event) => {
      layer.setPointerCapture(event.pointerId);
      points = [];
      follow(event);
    };
    layer.onpointermove = (event) => layer.hasPointerCapture(event.pointerId) && follow(event);
    layer.onpointerup = () => {
      overlay.clear();
      if (!points.length) return;
      if (stage.dataset.tool === "lay") {
        const cells = finder.cells(overlay, points).filter((cell) => !cell.includes(undefined));
        if (cells.length) sendCommand(layer, "lay-cells", { cells: cells.flat().join(" "), strength: document.getElementById("lay-strength").value });
      } else {
        const [rows, columns] = finder.block(overlay, points[0], points.at(-1));
        if (rows.length && columns.length) sendCommand(layer, "wipe", { rows: rows.join(" "), columns: columns.join(" ") });
      }
      points = [];
    };
  }
}
