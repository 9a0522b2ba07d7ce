// Histories that zoom and give their values. Names reach the page only as text nodes.
"use strict";

const MARGIN = { left: 64, right: 12, top: 8, bottom: 22 };
const THINNED = " This long history keeps only the highest and lowest sample of each short stretch.";
const FEWEST_PIXELS_DRAGGED = 4;

function unpack(text) {
  return new Float32Array(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);
}

function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function rounded(value, digits) {
  return String(Number(value.toPrecision(digits)));
}

// The first sample at or after a time, or the last one.
function indexAt(times, time) {
  let low = 0, high = times.length - 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle] < time) low = middle + 1; else high = middle;
  }
  return low;
}

// Round values that cover a range in about this many steps.
function ticks(low, high, count) {
  const rough = (high - low) / count, decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find((multiple) => multiple * decade >= rough * 0.999);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step);
}

class Panel {
  constructor(history, data, sharedTime, colours) {
    this.history = history;
    this.unit = data.unit;
    const readout = add(history.figure, "div", { className: "readout" });
    add(readout, "b", { textContent: `${data.quantity} [${data.unit}]` });
    this.curves = data.curves.map((curve, index) => {
      const label = add(readout, "label"), colour = colours[index % colours.length];
      const box = add(label, "input", { type: "checkbox", checked: true, onchange: () => history.draw() });
      box.style.accentColor = colour;
      label.append(curve.name);
      const time = curve.time === null ? sharedTime : unpack(curve.time);
      return { time, values: unpack(curve.values), colour, box, output: add(label, "output") };
    });
    this.canvas = add(history.figure, "canvas");
    this.plot = document.createElement("canvas");
    this.listen();
  }

  listen() {
    const { canvas, history } = this;
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      history.point(this.timeAt(event), this.timeAt(event));
    };
    canvas.onpointermove = (event) => history.point(this.timeAt(event), history.anchor);
    canvas.onpointerup = (event) => {
      const from = history.anchor, to = this.timeAt(event);
      history.anchor = null;
      if (from !== null && Math.abs(this.x(to) - this.x(from)) >= FEWEST_PIXELS_DRAGGED) {
        history.show(Math.min(from, to), Math.max(from, to));
      }
      history.point(this.timeAt(event), null);
    };
    canvas.onpointerleave = canvas.onpointercancel = () => history.point(null, null);
    canvas.ondblclick = () => history.move("all");
  }

  get width() { return this.canvas.clientWidth - MARGIN.left - MARGIN.right; }
  get height() { return this.canvas.clientHeight - MARGIN.top - MARGIN.bottom; }
  x(time) { return MARGIN.left + this.width * (time - this.history.from) / (this.history.to - this.history.from); }
  y(value) { return MARGIN.top + this.height * (this.high - value) / (this.high - this.low); }

  timeAt(event) {
    const share = (event.clientX - this.canvas.getBoundingClientRect().left - MARGIN.left) / this.width;
    return this.history.from + Math.min(Math.max(share, 0), 1) * (this.history.to - this.history.from);
  }

  // The samples in view, with one beyond each edge.
  inView(curve) {
    return [Math.max(indexAt(curve.time, this.history.from) - 1, 0), indexAt(curve.time, this.history.to)];
  }

  fit(curves) {
    let low = Infinity, high = -Infinity;
    for (const curve of curves) {
      const [first, last] = this.inView(curve);
      for (const value of curve.values.subarray(first, last + 1)) {
        if (value < low) low = value;
        if (value > high) high = value;
      }
    }
    if (low > high) low = high = 0;
    const room = Math.max(0.05 * (high - low), 1e-4 * Math.abs(high)) || 1;
    [this.low, this.high] = [low - room, high + room];
  }

  // The curves are drawn once for each view, off the screen, so that following the pointer costs little.
  draw() {
    if (this.width <= 0) return;
    const scale = window.devicePixelRatio, curves = this.curves.filter((curve) => curve.box.checked);
    this.plot.width = this.canvas.width = this.canvas.clientWidth * scale;
    this.plot.height = this.canvas.height = this.canvas.clientHeight * scale;
    const pen = this.plot.getContext("2d");
    pen.scale(scale, scale);
    this.fit(curves);
    this.drawAxes(pen);
    pen.beginPath();
    pen.rect(MARGIN.left, MARGIN.top, this.width, this.height);
    pen.clip();
    for (const curve of curves) {
      const [first, last] = this.inView(curve);
      pen.beginPath();
      for (let at = first; at <= last; at++) pen.lineTo(this.x(curve.time[at]), this.y(curve.values[at]));
      Object.assign(pen, { strokeStyle: curve.colour, lineJoin: "bevel" }).stroke();
    }
    this.mark();
  }

  drawAxes(pen) {
    Object.assign(pen, { font: "12px sans-serif", textAlign: "right", textBaseline: "middle" });
    const rule = (...box) => { pen.fillStyle = "#ddd"; pen.fillRect(...box); pen.fillStyle = "#333"; };
    for (const value of ticks(this.low, this.high, 6)) {
      rule(MARGIN.left, Math.round(this.y(value)), this.width, 1);
      pen.fillText(rounded(value, 7), MARGIN.left - 6, this.y(value));
    }
    pen.textAlign = "center";
    for (const time of ticks(this.history.from, this.history.to, this.width / 80)) {
      rule(Math.round(this.x(time)), MARGIN.top, 1, this.height);
      pen.fillText(`${rounded(time, 7)} s`, this.x(time), MARGIN.top + this.height + 13);
    }
  }

  // The stretch being dragged, and each curve's sample under the pointer.
  mark() {
    if (this.width <= 0) return;
    const pen = this.canvas.getContext("2d"), { pointer, anchor } = this.history, scale = window.devicePixelRatio;
    pen.resetTransform();
    pen.clearRect(0, 0, this.canvas.width, this.canvas.height);
    pen.drawImage(this.plot, 0, 0);
    pen.scale(scale, scale);
    for (const curve of this.curves) curve.output.value = "";
    if (pointer === null) return;
    pen.fillStyle = anchor === null ? "#555" : "#16405c33";
    pen.fillRect(this.x(pointer), MARGIN.top, this.x(anchor ?? pointer) - this.x(pointer) || 1, this.height);
    for (const curve of this.curves.filter((one) => one.box.checked)) {
      const at = this.sampleAt(curve, pointer), time = curve.time[at], value = curve.values[at];
      curve.output.value = `${rounded(value, 5)} ${this.unit} at ${rounded(time, 6)} s`;
      pen.beginPath();
      pen.arc(this.x(time), this.y(value), 3.5, 0, 2 * Math.PI);
      Object.assign(pen, { fillStyle: curve.colour, strokeStyle: "#fff" }).fill();
      pen.stroke();
    }
  }

  // The nearest sample, or the largest in size where several share the pixel, so that a peak can be read unzoomed.
  sampleAt(curve, time) {
    const reach = (this.history.to - this.history.from) / this.width / 2, { time: times, values } = curve;
    let best = indexAt(times, time);
    if (best > 0 && time - times[best - 1] < times[best] - time) best--;
    for (let at = indexAt(times, time - reach); at < times.length && times[at] <= time + reach; at++) {
      if (times[at] >= time - reach && Math.abs(values[at]) > Math.abs(values[best])) best = at;
    }
    return best;
  }
}

class Viewer {
  constructor(figure) {
    const data = JSON.parse(figure.querySelector("script").textContent);
    const sharedTime = data.time === null ? null : unpack(data.time);
    Object.assign(this, { figure, pointer: null, anchor: null });
    figure.hidden = false;
    if (sharedTime === null) figure.querySelector("figcaption").append(THINNED);
    this.panels = data.panels.map((panel) => new Panel(this, panel, sharedTime, data.colours));
    const times = this.panels[0].curves[0].time;
    [this.start, this.end] = [times[0], times[times.length - 1]];
    [this.from, this.to] = [this.start, this.end];
    for (const button of figure.querySelectorAll("button")) button.onclick = () => this.move(button.dataset.move);
    window.addEventListener("resize", () => this.draw());
    this.draw();
  }

  move(how) {
    const { from, to } = this, half = (to - from) / 2;
    const views = {
      in: [from + half / 2, to - half / 2],
      out: [from - half, to + half],
      earlier: [from - half, to - half],
      later: [from + half, to + half],
      all: [this.start, this.end],
    };
    this.show(...views[how]);
  }

  show(from, to) {
    const whole = this.end - this.start, span = Math.min(Math.max(to - from, whole * 1e-5), whole);
    this.from = Math.min(Math.max(from, this.start), this.end - span);
    this.to = this.from + span;
    this.draw();
  }

  draw() {
    this.figure.querySelector(".range").value = `${rounded(this.from, 6)} to ${rounded(this.to, 6)} s`;
    for (const panel of this.panels) panel.draw();
  }

  point(pointer, anchor) {
    Object.assign(this, { pointer, anchor });
    for (const panel of this.panels) panel.mark();
  }
}

for (const figure of document.querySelectorAll("figure.history")) new Viewer(figure);
