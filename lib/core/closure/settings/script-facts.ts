/** What a glance at a package's text shows. Parsing it would take longer than loading it. */
export interface ScriptFacts {
  /** The names that it may assign to after declaring them. It errs on the side of too many. */
  readonly assigned: ReadonlySet<string>;
  /** The names of its function declarations. */
  readonly declared: ReadonlySet<string>;
  /** The members of the global object that it mentions. */
  readonly globals: readonly string[];
}

const ASSIGNED = [
  /(?<![\w$.])(?<!(?:var|const) )([\w$]+) *(?:(?:[-+*/%|&^]|\?\?|\|\||&&)?=(?![=>])|\+\+|--)/g,
  /(?:\+\+|--|\blet )([\w$]+)/g,
  /\bvar ([\w$]+)[;,]/g,
];

const namesIn = (text: string, pattern: RegExp): string[] => Array.from(text.matchAll(pattern), (match) => match[1]!);

export const scriptFacts = (text: string): ScriptFacts => ({
  assigned: new Set(ASSIGNED.flatMap((pattern) => namesIn(text, pattern))),
  declared: new Set(namesIn(text, /\bfunction\*? ([\w$]+)\(/g)),
  globals: namesIn(text, /[gG]lobal(?:This)?(?:\(\))?\.([\w$]+)/g),
});
