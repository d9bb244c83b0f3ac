import { AssertionError } from "node:assert";
import { DataFrame, RDD } from "../../index.js";
import { invalid } from "../arguments.js";
import { type CompareOptions, difference } from "./comparison/difference.js";
import { checkOptions } from "./options.js";

/** Rejects with the records that are missing and those that are unexpected. */
export async function assertRDDEquals<A>(
  actual: RDD<A>,
  expected: RDD<A> | Iterable<NoInfer<A>>,
  options: CompareOptions = {},
): Promise<void> {
  checkOptions("assertRDDEquals", options);
  if (!(actual instanceof RDD)) throw invalid("assertRDDEquals", "an RDD", actual);
  const wanted = expected instanceof RDD ? await expected.collect() : [...expected];
  assertSame("records", await actual.collect(), wanted, options);
}

/** Against another DataFrame, the columns' names, order and types must match too. Nullability need not. */
export async function assertDataFrameEquals<R>(
  actual: DataFrame<R>,
  expected: DataFrame<unknown> | Iterable<NoInfer<R>>,
  options: CompareOptions = {},
): Promise<void> {
  checkOptions("assertDataFrameEquals", options);
  if (!(actual instanceof DataFrame)) throw invalid("assertDataFrameEquals", "a DataFrame", actual);
  if (!(expected instanceof DataFrame)) return assertSame("rows", await actual.collect(), [...expected], options);
  const [found, wanted] = [await columnsOf(actual), await columnsOf(expected)];
  if (found !== wanted)
    throw new AssertionError({ message: `The columns differ (- expected, + actual):\n- ${wanted}\n+ ${found}` });
  assertSame("rows", await actual.collect(), await expected.collect(), options);
}

const columnsOf = async (frame: DataFrame<unknown>): Promise<string> =>
  (await frame.ready()).dtypes.map((column) => column.join(": ")).join(", ");

function assertSame(noun: string, actual: unknown[], expected: unknown[], options: CompareOptions): void {
  const lines = difference(actual, expected, options);
  if (lines.length === 0) return;
  const heading = `The ${noun} differ (- expected ${expected.length}, + actual ${actual.length}):`;
  throw new AssertionError({ message: [heading, ...lines].join("\n") });
}
