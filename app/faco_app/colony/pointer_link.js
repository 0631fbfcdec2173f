// The pointer on a cell of the matrix lights its edge on the map, and the reverse.
{
  const [matrix, map] = [new Overlay("matrix"), new Overlay("solution")];
  const [REACH, LIT] = [7, "#E0359B"];
  const hasEdges = () => map.area.dataset.hasEdges === "true" && matrix.view && map.data("cities");

  const light = (edge) => {
    for (const overlay of [matrix, map]) overlay.clear();
    const [from, to] = edge?.map((city) => citiesOnScreen(map)[city]) ?? [];
    if (!from || !to || edge[0] === edge[1]) return;
    stroke(map.begin(), [from, to], `${LIT}CC`, 6);
    const context = Object.assign(matrix.begin(), { strokeStyle: LIT, lineWidth: 2 });
    for (const [row, column] of map.area.dataset.isMirrored === "true" ? [edge, edge.toReversed()] : [edge]) {
      const [x, y] = [matrixOrder("x").indexOf(column) + 1, matrixOrder("y").indexOf(row) + 1];
      const [[left, top], [right, bottom]] = [-0.5, 0.5].map((half) => matrix.toScreen(x + half, y + half));
      context.strokeRect(left - 2, top - 2, right - left + 4, bottom - top + 4);
    }
  };
  // Among the edges of the drawn tour and trails. They arrive as coordinates, from which their cities are looked up.
  const edgeAt = ([x, y]) => {
    const [cities, tour, { rows }, view] = [map.data("cities"), map.data("tour"), map.data("trails"), map.view];
    const ends = Array.from(tour.x, (_, at) => [tour.x[at - 1], tour.y[at - 1], tour.x[at], tour.y[at]]);
    for (let at = 0; at < rows.length; at += 6) ends.push([0, 1, 2, 3].map((column) => rows[at + column]));
    let [nearest, least] = [null, REACH];
    for (const edge of ends) {
      const [[x0, y0], [x1, y1]] = [map.toScreen(edge[0], edge[1], view), map.toScreen(edge[2], edge[3], view)];
      const share = Math.min(Math.max(((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2), 0), 1);
      const distance = Math.hypot(x0 + share * (x1 - x0) - x, y0 + share * (y1 - y0) - y);
      if (distance < least) [nearest, least] = [edge, distance];
    }
    const isAt = (coordinate, value) => Math.fround(coordinate) === Math.fround(value);
    return nearest && [0, 2].map((at) => cities.x.findIndex((east, city) => isAt(east, nearest[at]) && isAt(cities.y[city], nearest[at + 1])));
  };

  for (const [overlay, find] of [[matrix, (place) => cellAt(matrix, place)], [map, edgeAt]]) {
    overlay.area.addEventListener("pointermove", (event) => {
      const place = !event.buttons && hasEdges() && overlay.pointer(event);
      light(place ? find(place) : null);
    });
    for (const type of ["pointerleave", "pointerdown"]) overlay.area.addEventListener(type, () => light(null));
  }
}
