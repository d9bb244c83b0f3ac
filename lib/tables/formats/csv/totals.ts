import { isValue } from "./header.js";
import { plainNumber } from "./spellings.js";

const WORDS = [
  "(?:grand |sub-? ?|overall )?totals?|sum|overall",
  "(?:gesamt|end|zwischen)?summe|gesamt(?:betrag|ergebnis)?|insgesamt|ergebnis",
  "total g[eé]n[eé]ral|total geral|totale(?: complessivo| generale)?|totaux|sous-total|somme|suma|soma|somma",
  "(?:eind)?totaal|totalt|(?:total)?summa|i alt|yhteensä|razem|ogółem|celkem|spolu|összesen|ukupno|(?:genel )?toplam",
  'итого|всего|общий итог|разом|усього|общо|σύνολο|المجموع|الإجمالي|סה"כ|कुल|รวม|jumlah|tổng(?: cộng)?',
  "[合総总總小][計计]|总和|합계|총계",
].join("|");
const LABEL = new RegExp(`^(?:${WORDS}) ?[:：]?$`, "iu");
const LONGER_LABEL = new RegExp(`^(?:${WORDS})[ :(]`, "iu");

type Cells = readonly string[];

/**
 * Whether the last row of a table sums up the others. A label alone tells. Without one, its numbers must be the sums
 * of their columns. `above` are the first rows of the table: unless `isWhole`, the numbers need only exceed their sums.
 */
export function looksLikeTotals(last: Cells, above: readonly Cells[], isWhole: boolean): boolean {
  const cells = last.map((cell) => cell.trim());
  const column = (index: number): string[] => above.map((row) => row[index]?.trim() ?? "");
  const labels = cells.filter((cell) => cell !== "" && !isValue(cell));
  if (cells.length < 2 || above.length === 0) return false;
  if (cells.some((cell, i) => LABEL.test(cell) && !column(i).includes(cell))) return true;
  if (labels.length > 1 || above.length < 2) return false;

  const numeric = [...cells.keys()].filter((i) => isValue(cells[i]!));
  const sums = numeric.filter((i) => isSum(cells[i]!, column(i), isWhole)).length;
  const hasGap = cells.some((cell, i) => cell === "" && !column(i).includes(""));
  if (hasGap || labels.some((label) => LONGER_LABEL.test(label))) return sums > 0;
  // With no other sign, a few small numbers may add up by chance.
  return isWhole && above.length > 2 && labels.length === 1 && sums > 0 && sums === numeric.length;
}

function isSum(cell: string, column: Cells, isWhole: boolean): boolean {
  return ([".", ","] as const).some((mark) => {
    const written = plainNumber(cell, mark) ?? "NaN";
    const parts = column.map((text) => Number(plainNumber(text, mark) ?? 0)).filter((part) => part !== 0);
    const [total, sum] = [Number(written), parts.reduce((a, b) => a + b, 0)];
    if (parts.length < 2) return false;
    // Row numbers and running balances outgrow their first values, and 1 and 2 are followed by their sum.
    const steps = [...parts.slice(1), ...(isWhole ? [total] : [])].map((part, i) => part - parts[i]!);
    if (steps.every((step) => (isWhole ? step === steps[0] : step > 0))) return false;
    if (!isWhole) return Math.abs(total) >= Math.abs(sum) && parts.every((part) => Math.abs(part) < Math.abs(total));
    // The total of rounded amounts may be off in its last place.
    const places = written.split(".")[1]?.length ?? 0;
    return Math.abs(total - sum) <= (places === 0 ? 0.5 : 1.5) / 10 ** places;
  });
}
