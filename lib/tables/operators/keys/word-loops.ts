import { CodeBuilder } from "../../functions/codegen/code-builder.js";

/** The arrays of a table of keys, each of which is a fixed number of 32-bit words. */
export interface WordIndex {
  size: number;
  /** For each word, its value in each key, by id. There is always room for the rows being added. */
  keys: Int32Array[];
  /** Dense: an id plus 1 for every possible key. Hashed: for each slot an id plus 1, and then `storedWords`. */
  slots: Int32Array;
  /** Dense only: the least value of each word, and how many values it may take. */
  least: Float64Array;
  spans: Float64Array;
  /** Hashed only: the logarithm of the number of slots. */
  bits: number;
}

/** Writes the id of each row's key, or -1. Returns `to`, or else the first row whose key a dense index cannot hold. */
export type WordLoop = (
  index: WordIndex,
  words: readonly Int32Array[],
  ids: Int32Array,
  from: number,
  to: number,
) => number;

/** A slot holds a short key itself. Of a long one it holds the hash, which keeps the table small. */
export const storedWords = (width: number): number => (width <= 2 ? width : 1);

/** `touch` only reads the slot at which the search for each key will begin. */
export type Purpose = "add" | "find" | "touch";

const loops = new Map<string, WordLoop>();

/** A loop unrolled for the number of words, so that a key stays in registers. */
export function wordLoop(layout: "dense" | "hashed", width: number, purpose: Purpose): WordLoop {
  const name = `${layout} ${width} ${purpose}`;
  if (!loops.has(name)) loops.set(name, generate(layout, width, purpose));
  return loops.get(name)!;
}

function generate(layout: "dense" | "hashed", width: number, purpose: Purpose): WordLoop {
  const code = new CodeBuilder();
  const add = purpose === "add";
  const each = (line: (i: number) => string): void => {
    for (let i = 0; i < width; i++) code.line(line(i));
  };
  const all = (term: (i: number) => string, operator: string): string =>
    Array.from({ length: width }, (_, i) => term(i)).join(operator);

  const stored = storedWords(width) < width ? ["hash"] : Array.from({ length: width }, (_, i) => `word${i}`);

  const findDense = (): void => {
    each((i) => `const offset${i} = (word${i} - least${i}) | 0;`);
    const outside = all((i) => `offset${i} >>> 0 >= span${i}`, " || ");
    if (add) code.line(`if (${outside}) { index.size = size; return row; }`);
    code.line("let at = offset0;");
    for (let i = 1; i < width; i++) code.line(`at = (Math.imul(at, span${i}) + offset${i}) | 0;`);
    code.line(`let id = ${add ? "" : `${outside} ? 0 : `}slots[at];`);
  };
  const findHashed = (): void => {
    code.line("let hash = 0;");
    each((i) => `hash = Math.imul(hash ^ (hash >>> 15) ^ word${i}, 0x9e3779b1);`);
    code.line(`let at = (Math.imul(hash ^ (hash >>> 16), 0x2c1b3c6d) >>> shift) * ${stored.length + 1}, id;`);
    if (purpose === "touch") return code.line("id = slots[at];");
    const differs = stored.map((word, i) => `slots[at + ${i + 1}] !== ${word}`);
    if (stored.length < width) differs.push(all((i) => `keys${i}[id - 1] !== word${i}`, " || "));
    code.block(`while ((id = slots[at]) !== 0 && (${differs.join(" || ")}))`, () => {
      code.line(`if ((at += ${stored.length + 1}) === end) at = 0;`);
    });
  };

  code.block(`return function ${purpose}_${layout}(index, words, ids, from, to)`, () => {
    code.line("const { slots } = index, shift = 32 - index.bits, end = slots.length;");
    each((i) => `const words${i} = words[${i}], keys${i} = index.keys[${i}];`);
    if (layout === "dense") each((i) => `const least${i} = index.least[${i}] | 0, span${i} = index.spans[${i}] | 0;`);
    code.line("let size = index.size, row = from;");
    // A search in a hash table is too long to gain from unrolling, and would take five times as long to compile.
    const isShort = layout === "dense" ? width <= 2 : purpose === "touch" && width <= 2;
    const loop = (body: () => void): void =>
      isShort ? code.tightLoop(body) : code.block("for (; row < to; row++)", body);
    loop(() => {
      each((i) => `const word${i} = words${i}[row];`);
      (layout === "dense" ? findDense : findHashed)();
      if (add) {
        code.block("if (id === 0)", () => {
          each((i) => `keys${i}[size] = word${i};`);
          if (layout === "hashed") stored.forEach((word, i) => code.line(`slots[at + ${i + 1}] = ${word};`));
          code.line("slots[at] = id = ++size;");
        });
      }
      code.line("ids[row] = id - 1;");
    });
    code.line("index.size = size;");
    code.line("return row;");
  });
  return code.build<WordLoop>();
}
