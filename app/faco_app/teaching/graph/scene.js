new Player("graph", (context, width, height, scene, time) => {
  const places = scene.places.map(fitted(scene.places, width, height, 30));
  const round = Math.floor(time);
  const trails = round ? scene.trails[round - 1] : scene.edges.map(() => 0.15);
  stroke(context, scene.best.map((node) => places[node]), "#F6D9B8", 26);
  scene.edges.forEach(([from, to, cost], edge) => {
    const ends = [places[from], places[to]];
    stroke(context, ends, INK.road, 14);
    stroke(context, ends, `rgb(${INK.trail} / ${0.85 * trails[edge]})`, 14);
    const [x, y] = [0, 1].map((axis) => 0.6 * ends[0][axis] + 0.4 * ends[1][axis]);
    Object.assign(context, { fillStyle: INK.line }).fillText(cost, x, y);
  });
  places.forEach((place, node) => {
    const name = node === 0 ? "nest" : node === places.length - 1 ? "food" : "";
    disc(context, place, name ? 22 : 9, INK.line, name);
  });
  const walks = scene.walks[round] ?? [];
  const moves = (time - round) * Math.max(...walks.map(([out, home]) => out.length + home.length));
  for (const [out, home] of time > round ? walks : []) {
    const nodes = [...out, ...home.toReversed().slice(1)];
    const made = Math.floor(moves);
    const colour = made + 1 < out.length ? INK.outward : INK.homeward;
    if (made + 1 < nodes.length) ant(context, places[nodes[made]], places[nodes[made + 1]], moves - made, colour);
  }
  return `round ${round}`;
});
