// The ants of one iteration walk their tours on the map, and then their deposit falls.
{
  const map = new Overlay("solution");
  const label = document.getElementById("walk");
  const ants = (count) => `${count} ant${count === 1 ? "" : "s"}`;
  const legsOf = (tour, cities) => tour.map((city, at) => [cities[city], cities[tour[(at + 1) % tour.length]]]);
  const isOnMap = (leg) => leg.flat().every(Number.isFinite);
  const strokeAll = (context, legs, colour, width) => {
    context.beginPath();
    for (const [from, to] of legs.filter(isOnMap)) {
      context.moveTo(...from);
      context.lineTo(...to);
    }
    Object.assign(context, { strokeStyle: colour, lineWidth: width }).stroke();
  };

  const drawWalking = (context, cities, { tours }, share) => {
    // The first ant is drawn last, and leaves its whole path behind, so that the eye can follow one.
    for (const [index, tour] of [...tours.entries()].reverse()) {
      const [legs, colour] = [legsOf(tour, cities), index ? INK.outward : "#E0359B"];
      if (wantsNoMotion()) {
        strokeAll(context, legs, index ? `${colour}22` : colour, index ? 1 : 2.5);
        continue;
      }
      const done = Math.floor(share * legs.length);
      const [[from, to], part] = [legs[done], share * legs.length - done];
      const here = from.map((start, axis) => start + part * (to[axis] - start));
      strokeAll(context, [...(index ? [] : legs.slice(0, done)), [from, here]], index ? `${colour}55` : colour, index ? 1 : 2.5);
      if (isOnMap([from, to])) ant(context, from, to, part, colour, index ? 3 : 0, cities.length <= 12 ? 1.7 : 1);
    }
  };
  const drawDeposit = (context, cities, { deposited }, share) => {
    const [fall, fade] = wantsNoMotion() ? [1, 0.6] : [Math.min(share / 0.4, 1), Math.min(share / 0.4, (1 - share) / 0.6)];
    const colour = `rgb(${INK.trail} / ${(0.6 * fade) / Math.sqrt(deposited.length)})`;
    for (const tour of deposited) {
      const legs = legsOf(tour, cities).filter(isOnMap);
      strokeAll(context, legs, colour, 11);
      for (const [from, to] of fall < 1 && legs.length <= 200 ? legs : []) {
        disc(context, [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2 - 26 * (1 - fall ** 2)], 3, `rgb(${INK.trail})`);
      }
    }
  };

  let request;
  const play = (walk) => {
    cancelAnimationFrame(request);
    const started = performance.now();
    const tick = () => {
      const seconds = (performance.now() - started) / 1000;
      const isOver = !walk?.tours.length || seconds >= walk.walking + walk.depositing || !map.data("cities");
      label.hidden = isOver;
      if (isOver) return map.clear();
      const [context, cities] = [map.begin(), citiesOnScreen(map)];
      if (seconds < walk.walking) {
        drawWalking(context, cities, walk, seconds / walk.walking);
        const drawn = walk.tours.length < walk.count ? `${walk.tours.length} of ` : "";
        label.textContent = `Iteration ${walk.iteration}: ${drawn}${ants(walk.count)} on the way. The first is pink.`;
      } else {
        drawDeposit(context, cities, walk, (seconds - walk.walking) / walk.depositing);
        const { length } = walk.deposited;
        label.textContent = `Iteration ${walk.iteration}: ${length ? `pheromone falls on ${length === 1 ? "this tour" : "these tours"}` : "no tour gets a deposit"}.`;
      }
      request = requestAnimationFrame(tick);
    };
    tick();
  };
  Object.defineProperty(label, "walk", { set: play });
}
