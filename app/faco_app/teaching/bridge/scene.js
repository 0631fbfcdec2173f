{
  const PIECES = 60;
  const SHORT_OVER_DIRECT = 1.12;

  // The points of a circular arc of a given length from (-1, 0) to (1, 0).
  const arc = (length, side) => {
    let [low, high] = [0, Math.PI];
    for (let halving = 0; halving < 40; halving++) {
      const middle = (low + high) / 2;
      (2 * middle) / Math.sin(middle) < length ? (low = middle) : (high = middle);
    }
    return Array.from({ length: PIECES + 1 }, (_, piece) => {
      const angle = low * ((2 * piece) / PIECES - 1);
      return [Math.sin(angle) / Math.sin(low), (side * (Math.cos(angle) - Math.cos(low))) / Math.sin(low)];
    });
  };

  const setOut = (scene, time) => (time ? scene.walks.filter(([second]) => second < time) : []);

  const player = new Player("bridge", (context, width, height, scene, time) => {
    const { crossing, pheromone, stride } = scene;
    const shapes = crossing.map((seconds, branch) => arc((2 * SHORT_OVER_DIRECT * seconds) / crossing[0], branch ? 1 : -1));
    const place = fitted(shapes.flat(), width, height, 32);
    const branches = shapes.map((shape) => shape.map(place));
    const walks = setOut(scene, time);
    const isClosed = walks.length < scene.opens_after;
    const now = pheromone[Math.min(Math.floor(time / stride), pheromone.length - 1)];
    const strongest = Math.max(...now.flat(), 2 * crossing[0]);

    branches.forEach((points, branch) => {
      const [x, y] = points[PIECES / 2];
      const names = crossing[0] === crossing[1] ? ["lower", "upper"] : ["short", "long"];
      const name = isClosed && !branch ? "closed" : names[branch];
      Object.assign(context, { fillStyle: INK.line }).fillText(`${name}, ${crossing[branch]} s`, x, y + (branch ? -21 : 21));
      stroke(context, points, INK.road, 22, isClosed && !branch ? [8, 8] : []);
      const shade = context.createLinearGradient(...points[0], ...points[PIECES]);
      now.forEach((amounts, end) => shade.addColorStop(end, `rgb(${INK.trail} / ${(0.7 * amounts[branch]) / strongest})`));
      stroke(context, points, shade, 22);
    });
    for (const [second, end, branch] of walks) {
      const pieces = (PIECES * (time - second)) / crossing[branch];
      const at = (piece) => branches[branch][end ? PIECES - piece : piece];
      const passed = Math.floor(pieces);
      if (passed < PIECES) ant(context, at(passed), at(passed + 1), pieces - passed, end ? INK.homeward : INK.outward);
    }
    disc(context, branches[0][0], 22, INK.line, "nest");
    disc(context, branches[0][PIECES], 22, INK.line, "food");
    document.getElementById("bridge-gate").textContent = isClosed ? "Open the short branch" : "Start with it closed";
    return `second ${Math.floor(time)} · ${walks.length} ants have set out`;
  });

  document.getElementById("bridge-gate").onclick = () => {
    const ants = setOut(player.scene, player.time).length;
    const detail = { after: ants < player.scene.opens_after ? String(ants) : "never" };
    player.canvas.dispatchEvent(new CustomEvent("command", { bubbles: true, detail }));
  };
}
