import { AnalysisError } from "../../../base/errors/lineal-error.js";
import type { ActionOptions } from "../../../core/rdd/run.js";
import { sqlTypeName } from "../../columns/type-names.js";
import { DOUBLE, isNumeric } from "../../columns/types.js";
import type { Syntax } from "../../planner/syntax/tree.js";
import { fraction, nameList, text } from "../arguments.js";
import { invalidArgument } from "../invalid-argument.js";
import type { Query } from "../query.js";
import { call, cast, literalOf, named } from "../syntax.js";
import type { Untyped } from "../types/row.js";
import { collectArrays } from "./collect.js";

const MOST_ACCURACY = 2 ** 31 - 1;

/** Aggregates some columns of numbers, as doubles, into one row. */
async function ofNumbers(
  query: Query,
  names: readonly unknown[],
  user: string,
  aggregates: (columns: Syntax[]) => Syntax[],
  options: ActionOptions | undefined,
): Promise<Untyped[]> {
  const columns = nameList(names, user).map(named);
  const chosen = query.derive((child) => ({ kind: "select", child, columns }));
  await chosen.ready(options);
  const other = chosen.schema.find(({ type }) => !isNumeric(type));
  if (other) {
    const message = `${user} needs numbers, but "${other.name}" is ${sqlTypeName(other.type)}. Cast it first.`;
    throw new AnalysisError("DATATYPE_MISMATCH", message);
  }
  const wanted = aggregates(columns.map((column) => cast(column, DOUBLE)));
  const totals = query.derive((child) => ({ kind: "select", child, columns: wanted, groupBy: [] }));
  return (await collectArrays(totals, options, user))[0]!;
}

export async function approxQuantile(
  query: Query,
  names: unknown,
  probabilities: unknown,
  relativeError: unknown,
  options?: ActionOptions,
): Promise<Untyped[]> {
  const user = "approxQuantile";
  if (!Array.isArray(probabilities)) throw invalidArgument(user, "an array of probabilities", probabilities);
  const wanted = probabilities.map((one) => cast(literalOf(fraction(one, user, "probabilities")), DOUBLE));
  if (typeof relativeError !== "number" || !(relativeError >= 0)) {
    throw invalidArgument(user, "a relative error of 0 or more", relativeError);
  }
  const accuracy = literalOf(Math.max(1, Math.min(MOST_ACCURACY, Math.ceil(1 / Math.abs(relativeError)))));
  const quantiles = (value: Syntax): Syntax =>
    wanted.length === 0
      ? literalOf(null)
      : {
          ...call("percentile_approx", [value, call("array", wanted), accuracy]),
          filter: call("not", [call("isnan", [value])]),
        };
  const row = await ofNumbers(query, [names], user, (columns) => columns.map(quantiles), options);
  const lists = row.map((list) => list ?? []);
  return Array.isArray(names) ? lists : lists[0];
}

/** As in Spark, a null counts as 0 here, and too few rows give a correlation of NaN and a covariance of 0. */
export async function relate(
  query: Query,
  user: "corr" | "cov",
  names: readonly unknown[],
  options?: ActionOptions,
): Promise<number> {
  const filled = (value: Syntax): Syntax => call("coalesce", [value, literalOf(0)]);
  const measure = (columns: Syntax[]): Syntax[] => [call(user === "corr" ? "corr" : "covar_samp", columns.map(filled))];
  const [value] = await ofNumbers(
    query,
    names.map((name) => text(name, user)),
    user,
    measure,
    options,
  );
  return value ?? (user === "corr" ? NaN : 0);
}
