// Plays a run that the server has sent whole, so that it is smooth and costs the server nothing.
class Player {
  time = 0;
  #playing = false;
  #plotted = 0;

  // `paint(context, width, height, scene, time)` returns the text of the clock.
  constructor(name, paint) {
    const part = (id) => document.getElementById(`${name}-${id}`);
    Object.assign(this, { name, paint, part, canvas: part("scene") });
    this.canvas.save = (kind, title) => this.#save(kind, title);
    Object.defineProperty(this.canvas, "scene", { set: (scene) => this.#load(scene) });
    part("play").onclick = () => this.#play(!this.#playing);
    part("step").onclick = () => this.#stopAt(Math.floor(this.time) + 1);
    part("back").onclick = () => this.#stopAt(Math.max(Math.ceil(this.time) - 1, 0));
    part("reset").onclick = () => this.#stopAt(0);
    part("end").onclick = () => this.#stopAt(Infinity);
    part("timeline").oninput = ({ target }) => this.#stopAt(target.valueAsNumber);
    new ResizeObserver(() => this.#draw()).observe(this.canvas.parentElement);
  }

  #load(scene) {
    const wasOver = this.scene && this.time >= this.scene.length;
    if (scene.restarts !== this.scene?.restarts) this.time = 0;
    else this.time = wasOver ? scene.length : Math.min(this.time, scene.length);
    this.scene = scene;
    this.part("transport").disabled = false;
    this.part("timeline").max = scene.length;
    this.#draw();
    // The plots may arrive just after the scene.
    setTimeout(() => this.#draw(), 200);
  }

  #stopAt(time) {
    this.#play(false);
    this.time = Math.min(time, this.scene.length);
    this.#draw();
  }

  #play(playing) {
    cancelAnimationFrame(this.request);
    this.#playing = playing;
    this.part("play").textContent = playing ? "Pause" : "Play";
    if (!playing) return this.#draw();
    if (this.time >= this.scene.length) this.time = 0;
    let before = performance.now();
    const tick = (now) => {
      const seconds = Math.min(Math.max(now - before, 0) / 1000, 0.25);
      before = now;
      this.time = Math.min(this.time + seconds * this.part("speed").value, this.scene.length);
      if (this.time >= this.scene.length) return this.#play(false);
      // Where motion is unwanted, there is a new picture once a second.
      if (!wantsNoMotion() || now - this.#plotted > 1000) this.#draw();
      this.request = requestAnimationFrame(tick);
    };
    this.request = requestAnimationFrame(tick);
  }

  #paintOn(context, width, height) {
    const zoom = document.body.classList.contains("presenting") ? 1.4 : 1;
    context.scale(zoom, zoom);
    Object.assign(context, { font: "13px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
    return this.paint(context, width / zoom, height / zoom, this.scene, this.time);
  }

  async #save(kind, title) {
    const LEGEND = 26;
    const { clientWidth: width, clientHeight: height } = this.canvas.parentElement;
    const canvas = new OffscreenCanvas(3 * width, 3 * (height + LEGEND));
    const context = kind === "svg" ? new (Bokeh.require("core/util/svg").SVGRenderingContext2D)({ width, height: height + LEGEND }) : canvas.getContext("2d");
    if (kind === "png") context.scale(3, 3);
    Object.assign(context, { fillStyle: "white" }).fillRect(0, 0, width, height + LEGEND);
    let left = 12;
    for (const key of this.canvas.closest("section").querySelectorAll(".key")) {
      disc(context, [left, height + LEGEND / 2], 5, key.firstChild.style.color);
      Object.assign(context, { font: "12px sans-serif", textBaseline: "middle", fillStyle: INK.line }).fillText(key.textContent, left + 9, height + LEGEND / 2);
      left += context.measureText(key.textContent).width + 30;
    }
    this.#paintOn(context, width, height);
    saveFile(`${title.toLowerCase().replaceAll(" ", "-")}.${kind}`, kind === "svg" ? new Blob([context.get_serialized_svg(true)]) : await canvas.convertToBlob());
  }

  #draw() {
    const { clientWidth: width, clientHeight: height } = this.canvas.parentElement;
    if (!this.scene || !width) return;
    Object.assign(this.canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    const context = this.canvas.getContext("2d");
    context.scale(devicePixelRatio, devicePixelRatio);
    this.part("clock").textContent = this.#paintOn(context, width, height);
    this.part("timeline").value = Math.floor(this.time);
    if (this.#playing && performance.now() - this.#plotted < 120) return;
    this.#plotted = performance.now();
    for (const model of Bokeh.documents[0].all_models) {
      if (model.name === `${this.name}-future`) model.data = { start: [this.time], end: [2 * this.scene.length] };
    }
  }
}

const INK = { line: "#1F2A33", road: "#E4E8EB", trail: "0 135 108", outward: "#0072B2", homeward: "#D55E00" };

function stroke(context, points, colour, width, dashes = []) {
  context.beginPath();
  for (const [index, point] of points.entries()) index ? context.lineTo(...point) : context.moveTo(...point);
  context.setLineDash(dashes);
  Object.assign(context, { strokeStyle: colour, lineWidth: width, lineJoin: "round" }).stroke();
}

function disc(context, [x, y], radius, colour, label = "") {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  Object.assign(context, { fillStyle: colour }).fill();
  Object.assign(context, { fillStyle: "white" }).fillText(label, x, y);
}

function ant(context, from, to, share, colour, aside = 5, size = 1) {
  context.save();
  context.translate(from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1]));
  context.rotate(Math.atan2(to[1] - from[1], to[0] - from[0]));
  context.scale(size, size);
  // Each keeps to its right.
  for (const [ahead, radius] of [[-4.5, 3.2], [0, 2], [3.8, 2.4]]) disc(context, [ahead, aside], radius, colour);
  context.restore();
}

// A function that puts points of any extent onto the canvas, undistorted.
function fitted(points, width, height, margin) {
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const [left, right, low, high] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  const scale = Math.min((width - 2 * margin) / (right - left), (height - 2 * margin) / (high - low));
  return ([x, y]) => [width / 2 + scale * (x - (left + right) / 2), height / 2 - scale * (y - (low + high) / 2)];
}
