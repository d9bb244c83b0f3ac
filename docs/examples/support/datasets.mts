/** Public data, as the vega-datasets package ships it. */
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const dataset = (name: string): string =>
  fileURLToPath(new URL(`../../../node_modules/vega-datasets/data/${name}`, import.meta.url));

export interface Penguin {
  readonly species: string;
  readonly sex: string | null;
  /** Beak length, beak depth, flipper length and mass, each in standard deviations from the mean. */
  readonly features: number[];
}

const MEASURES = ["Beak Length (mm)", "Beak Depth (mm)", "Flipper Length (mm)", "Body Mass (g)"] as const;
type Row = { Species: string; Sex: string | null } & Record<(typeof MEASURES)[number], number | null>;

const mean = (values: number[]): number => values.reduce((a, b) => a + b) / values.length;

/** The Palmer penguins that were measured, collected by Kristen Gorman and the Palmer Station LTER (CC0). */
export function penguins(): Penguin[] {
  const all = JSON.parse(readFileSync(dataset("penguins.json"), "utf8")) as Row[];
  const rows = all.filter((row) => MEASURES.every((name) => row[name] !== null));
  const columns = MEASURES.map((name) => {
    const values = rows.map((row) => row[name]!);
    const centre = mean(values);
    const deviation = Math.sqrt(mean(values.map((value) => (value - centre) ** 2)));
    return values.map((value) => (value - centre) / deviation);
  });
  return rows.map((row, i) => ({ species: row.Species, sex: row.Sex, features: columns.map((column) => column[i]!) }));
}
