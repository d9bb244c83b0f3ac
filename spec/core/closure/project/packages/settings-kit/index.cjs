// Keeps settings in each of the places where real packages do, beside state that is no setting.
const { randomFillSync } = require("node:crypto");

let digits = 0;
const rounder = (step) => (n) => Math.round(n / step) * step;
const units = new Map();
const notes = new WeakMap();
const cache = new Map();
const random = new Uint8Array(64);
let used = random.length;

exports.options = { prefix: "", round: rounder(0.001) };
exports.rounder = rounder;
exports.setDigits = (count) => (digits = count);
exports.addUnit = (name, format) => units.set(name, format);
exports.note = (type, text) => notes.set(type, text);
exports.noteOn = (type) => notes.get(type);

exports.format = (n, unit) => {
  cache.set(n, new AbortController());
  const text = exports.options.prefix + exports.options.round(n).toFixed(digits);
  return units.has(unit) ? units.get(unit)(text) : text;
};

exports.id = () => {
  if (used === random.length) [used] = [0, randomFillSync(random)];
  return Buffer.from(random.subarray(used, (used += 8))).toString("hex");
};

// eslint-disable-next-line @typescript-eslint/no-extraneous-class -- only its identity is under test.
class Box {
  constructor(value) {
    this.value = value;
  }
}
exports.box = (value) => new Box(value);
exports.unbox = (box) => (box instanceof Box ? box.value : "not a box");
