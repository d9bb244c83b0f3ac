type Factory = (constants: readonly unknown[]) => unknown;

const MAX_CACHED = 2_000;
const MAX_INDENT = 12;

/** By source, least recently used first. A hit also keeps what the JIT compiler has learnt. */
const compiled = new Map<string, Factory>();

/**
 * Writes the body of a function. All of Lineal's generated code comes from here.
 *
 * Users' names and values must never be part of a line: `constant` passes them in as arguments. That keeps them
 * harmless, and lets queries that differ only in their values share compiled code.
 */
export class CodeBuilder {
  readonly #lines: string[] = [];
  readonly #constants = new Map<string, unknown>();
  #names = 0;
  #depth = 0;

  /** A new identifier. Whatever in the hint is not a letter is dropped. */
  name(hint = "v"): string {
    return `${hint.replace(/[^a-zA-Z_]/g, "") || "v"}_${this.#names++}`;
  }

  /**
   * The identifier by which the code can use a value. Give each function its own hint: code with the same source
   * shares call sites, and a call site that sees one function is inlined.
   */
  constant(value: unknown, hint = "k"): string {
    const name = this.name(hint);
    this.#constants.set(name, value);
    return name;
  }

  line(text: string): void {
    this.#lines.push("  ".repeat(Math.min(this.#depth, MAX_INDENT)) + text);
  }

  /** Writes `header {`, then whatever `body` writes, then `}` and the trailer. */
  block(header: string, body: () => void, trailer = ""): void {
    this.line(`${header} {`.trimStart());
    this.#depth++;
    body();
    this.#depth--;
    this.line(`}${trailer}`);
  }

  /**
   * A loop that takes `row` up to `to`, for a body of a few instructions. V8 does not unroll, and each turn of a loop
   * checks the stack and reloads every array's bounds; four rows a turn take about two thirds of the time. The odd rows
   * come first, and there is always one: code that had not run when V8 compiled it would have it compile again.
   */
  tightLoop(body: () => void): void {
    this.block("for (const odd = Math.min(to, row + ((to - row - 1) & 3) + 1); row < odd; row++)", body);
    this.block("while (row < to)", () => {
      for (let copy = 0; copy < 4; copy++) this.block("", body, " row++;");
    });
  }

  source(): string {
    const bindings = [...this.#constants.keys()].map((name, i) => `const ${name} = constants[${i}];`);
    return [...bindings, ...this.#lines].join("\n");
  }

  /** Runs the lines and gives what they return. The caller vouches for its type. */
  build<F>(): F {
    const source = this.source();
    const factory = compiled.get(source) ?? (new Function("constants", `"use strict";\n${source}`) as Factory);
    compiled.delete(source);
    compiled.set(source, factory);
    if (compiled.size > MAX_CACHED) compiled.delete(compiled.keys().next().value!);
    return factory([...this.#constants.values()]) as F;
  }
}
