import { isValue } from "./header.js";
import { plainNumber } from "./spellings.js";

const WORDS = [
  "(?:grand |sub-? ?|overall )?totals?|sum|overall",
  "(?:gesamt|end|zwischen)?summe|gesamt(?:betrag|ergebnis)?|insgesamt|zusammen|ergebnis",
  "total g[eé]n[eé]ral|total geral|totale(?: complessivo| generale)?|totaux|sous-total|somme|suma|soma|somma",
  "(?:eind)?totaal|totalt|(?:total)?summa|i alt|yhteensä|razem|ogółem|celkem|spolu|összesen|ukupno|(?:genel )?toplam",
  'итого|всего|общий итог|разом|усього|общо|σύνολο|المجموع|الإجمالي|סה"כ|कुल|รวม|jumlah|tổng(?: cộng)?',
  "[合総总總小][計计]|总和|합계|총계",
].join("|");
const LABEL = new RegExp(`^(?:${WORDS}) ?[:：]?$`, "iu");
const LONGER_LABEL = new RegExp(`^(?:${WORDS})[ :(]`, "iu");

type Cells = readonly string[];

/** How many rows at the end of a table may be its totals and the footnotes below them. */
export const TAIL_ROWS = 8;

/**
 * The position among a table's last rows of one that sums it up and has only footnotes below it, or -1.
 * `sample` are the table's first rows, which are all of them if `isWhole`.
 */
export function findTotals(tail: readonly Cells[], sample: readonly Cells[], isWhole: boolean): number {
  for (let row = tail.length - 1; row >= 0; row--) {
    if (looksLikeTotals(tail[row]!, isWhole ? sample.slice(0, row - tail.length) : sample, isWhole)) return row;
    if (!mayBeFootnote(tail[row]!)) break;
  }
  return -1;
}

/** A remark, perhaps after a sign or a label such as "Source:", and no value. */
function mayBeFootnote(row: Cells): boolean {
  const [first = "", ...others] = row.map((cell) => cell.trim()).filter((cell) => cell !== "");
  return others.length === 0 ? !isValue(amountIn(first)) : others.length === 1 && /^[*†]+$|[:：)]$/.test(first);
}

/**
 * Whether a row sums up those above it. A label alone tells. Without one, its numbers must be the sums
 * of their columns. `above` are the first rows of the table: unless `isWhole`, the numbers need only exceed their sums.
 */
function looksLikeTotals(last: Cells, above: readonly Cells[], isWhole: boolean): boolean {
  const cells = last.map((cell) => cell.trim());
  const column = (index: number): string[] => above.map((row) => row[index]?.trim() ?? "");
  if (cells.length < 2 || above.length === 0) return false;
  if (cells.some((cell, i) => LABEL.test(cell) && !column(i).includes(cell))) return true;
  const numeric = [...cells.keys()].filter((i) => isValue(amountIn(cells[i]!)));
  const labels = cells.filter((cell) => cell !== "" && !isValue(amountIn(cell)));
  if (labels.length > 1 || above.length < 2) return false;

  const sums = numeric.filter((i) => isSum(cells[i]!, column(i), isWhole));
  if (labels.some((label) => LONGER_LABEL.test(label))) return sums.length > 0;
  // A whole number in front is the row's id, even if the ids add up to it. Only further sums can show otherwise.
  const hasId = /^\d+$/.test(cells[0]!) && (!sums.includes(0) || (sums.length === 1 && labels.length > 0));
  if (hasId || sums.length === 0) return false;
  const hasGap = cells.some((cell, i) => cell === "" && !column(i).includes(""));
  // With no other sign, a few small numbers may add up by chance.
  return hasGap || (isWhole && above.length > 2 && labels.length === 1 && sums.length === numeric.length);
}

const amountIn = (cell: string): string => cell.replace(/\p{Sc}/u, "").trim();

function isSum(cell: string, column: Cells, isWhole: boolean): boolean {
  return ([".", ","] as const).some((mark) => {
    const written = plainNumber(amountIn(cell), mark) ?? "NaN";
    const parts = column.map((text) => Number(plainNumber(amountIn(text), mark) ?? 0)).filter((part) => part !== 0);
    const [total, sum] = [Number(written), parts.reduce((a, b) => a + b, 0)];
    if (parts.length < 2) return false;
    if (!isWhole) {
      // Row numbers and running balances outgrow their first values.
      const isRising = parts.every((part, i) => i === 0 || part > parts[i - 1]!);
      return !isRising && Math.abs(total) >= Math.abs(sum) && parts.every((part) => Math.abs(part) < Math.abs(total));
    }
    if (parts.join() === "1,2") return false; // The next row's number is their sum.
    // The total of rounded amounts may be off in its last place.
    const places = written.split(".")[1]?.length ?? 0;
    return Math.abs(total - sum) <= (places === 0 ? 0.5 : 1.5) / 10 ** places;
  });
}
