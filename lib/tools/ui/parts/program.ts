/** The lines of the user's program that made a lineage. They are shown only in teaching mode, and never saved. */
import { readFileSync, statSync } from "node:fs";
import { BoundedCache } from "../../../core/closure/bounded-cache.js";
import { type Content, h } from "../../../core/pictures/markup.js";
import { clip } from "../../../core/pictures/wording.js";

const MAX_LINES = 16;
/** Lines that made nothing are shown too, if there are no more than this between two that did. */
const MAX_GAP = 2;
const MAX_FILE_BYTES = 2 ** 20;

const files = new BoundedCache<string[]>(8);

function linesOf(file: string): string[] {
  try {
    const { size, mtimeMs } = statSync(file);
    return size > MAX_FILE_BYTES ? [] : files.get(`${mtimeMs} ${file}`, () => readFileSync(file, "utf8").split("\n"));
  } catch {
    return []; // Code that was typed at a prompt has no file.
  }
}

interface Line {
  readonly number: number;
  readonly text: string;
  readonly isLit: boolean;
}

/** The wanted lines of one file, without the indentation that they share. */
function excerpt(file: string, wanted: ReadonlyMap<number, boolean>): Line[] {
  const source = linesOf(file);
  const numbers = [...wanted.keys()]
    .sort((a, b) => a - b)
    .flatMap((number, i, all) => {
      const gap = (all[i + 1] ?? Infinity) - number - 1;
      return Array.from({ length: gap <= MAX_GAP ? gap + 1 : 1 }, (_, offset) => number + offset);
    });
  const lines = numbers
    .map((number) => ({ number, text: source[number - 1]?.trimEnd() ?? "", isLit: wanted.get(number) ?? false }))
    .filter(({ text }) => text !== "");
  const indent = Math.min(...lines.map(({ text }) => text.search(/\S/)));
  return lines.map((line) => ({ ...line, text: clip(line.text.slice(indent), 160) }));
}

export function program(sites: readonly { callSite: string | undefined; isLit: boolean }[]): Content {
  const byFile = new Map<string, Map<number, boolean>>();
  for (const { callSite = "", isLit } of sites) {
    const [, file, number] = /^(.*):(\d+):\d+$/s.exec(callSite) ?? [];
    if (file === undefined) continue;
    const wanted = byFile.get(file) ?? new Map<number, boolean>();
    byFile.set(file, wanted.set(Number(number), isLit || (wanted.get(Number(number)) ?? false)));
  }
  const rows = [...byFile]
    .flatMap(([file, wanted]) => excerpt(file, wanted))
    .slice(-MAX_LINES)
    .map(({ number, text, isLit }) => h("div", { class: isLit && "lit" }, h("span.muted", number), h("code", text)));
  return rows.length > 0 && h("section.panel.program", { "aria-label": "The program" }, rows);
}
