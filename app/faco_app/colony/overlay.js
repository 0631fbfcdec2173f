// A canvas over a plot, for what moves too often to go through the server. It draws in the plot's own coordinates.
class Overlay {
  #canvas = Object.assign(document.createElement("canvas"), { className: "overlay", ariaHidden: "true", hidden: true });

  constructor(plotName) {
    this.name = plotName;
    this.area = document.querySelector(`#${plotName}-card .plot`);
    this.area.append(this.#canvas);
  }

  get view() {
    return plotViewIn(this.area);
  }

  data(rendererName) {
    return this.view?.model.renderers.find(({ name }) => name === rendererName)?.data_source.data;
  }

  toScreen(x, y, { frame } = this.view) {
    return [frame.x_scale.compute(x), frame.y_scale.compute(y)];
  }

  // The pointer's place, or null if it is outside the plot's frame.
  pointer({ clientX, clientY }) {
    const { left, top } = this.area.getBoundingClientRect();
    const place = [clientX - left, clientY - top];
    return this.view?.frame.bbox.contains(...place) ? place : null;
  }

  clear() {
    this.#canvas.hidden = true;
  }

  // Returns an empty drawing context, clipped to the plot's frame.
  begin() {
    const [canvas, { x, y, width, height }] = [this.#canvas, this.view.frame.bbox];
    Object.assign(canvas, { hidden: false, width: this.area.clientWidth * devicePixelRatio, height: this.area.clientHeight * devicePixelRatio });
    const context = canvas.getContext("2d");
    context.scale(devicePixelRatio, devicePixelRatio);
    context.rect(x, y, width, height);
    context.clip();
    return Object.assign(context, { lineCap: "round" });
  }
}

// Where each city of the map is on the screen. A route's extra item is nowhere, which is NaN.
function citiesOnScreen(map) {
  const [{ x, y } = { x: [] }, view] = [map.data("cities"), map.view];
  return Array.from(x, (_, city) => map.toScreen(x[city], y[city], view));
}

// The row or the column of the trails at each place along an axis of the matrix.
function matrixOrder(axis) {
  return Bokeh.documents[0].get_model_by_name(`matrix-${axis}`).data.order;
}

// How many rows are above a point of the screen, and how many columns to its left.
function placeInMatrix({ view: { frame } }, [x, y]) {
  return [Math.round(frame.y_scale.invert(y)) - 1, Math.round(frame.x_scale.invert(x)) - 1];
}

function cellAt(matrix, point) {
  const [down, across] = placeInMatrix(matrix, point);
  return [matrixOrder("y")[down], matrixOrder("x")[across]];
}
