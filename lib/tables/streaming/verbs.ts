// The verbs of a DataFrame that a stream needs. Each puts a step into the plan, which plan/cut.ts takes out again.
import { AnalysisError } from "../../base/errors/lineal-error.js";
import { ship } from "../../core/closure/ship.js";
import { transform } from "../../core/rdd/primitives.js";
import { declaredSchema } from "../columns/marks.js";
import { sqlTypeName } from "../columns/type-names.js";
import { choice, nameList, text } from "../dataframe/arguments.js";
import { planned } from "../dataframe/execution.js";
import { invalidArgument } from "../dataframe/invalid-argument.js";
import { readsStream, refuseAction, running } from "../dataframe/plan-sources.js";
import { Query } from "../dataframe/query.js";
import { rowShapeOf, typeOf } from "../dataframe/schema/specification.js";
import { STAR } from "../dataframe/syntax.js";
import { columnsNamed } from "../dataframe/verbs/columns.js";
import { standIn } from "../dataframe/verbs/stand-in.js";
import type { TableSource } from "../formats/table-source.js";
import { resultPlan, scanRelation } from "../planner/analysis/relations.js";
import { outputOf } from "../planner/logical/tree.js";
import type { Syntax } from "../planner/syntax/tree.js";
import { microsIn } from "./duration.js";
import { operatorRdd } from "./operator-rdd.js";
import type { StateFunctionSpec, UserCode } from "./operators/state-function.js";
import { takingRows } from "./operators/tasks.js";
import { columnsText } from "./plan/signature.js";
import type { StateFunctionStep, Step, StepSource } from "./plan/steps.js";

const TIMEOUTS = { eventTime: "eventTime", processingTime: "processingTime" } as const;

function stepSource(
  description: string,
  step: Step,
  schema: TableSource["schema"],
  scan: TableSource["scan"] = refuseAction,
): StepSource {
  const withFileName = (): never => {
    throw new AnalysisError("UNSUPPORTED_FEATURE", `Add input_file_name() as a column before ${description}.`);
  };
  return running({ step, description, schema, sizeInBytes: Infinity, scan, withFileName }, [step.input]);
}

/** A step that gives the columns that it is given. `stepFor` finds them with `positionsOf`. */
function throughStep(
  query: Query,
  verb: string,
  stepFor: (input: Step["input"], positionsOf: (name?: string) => number[]) => Step,
): Query {
  return standIn(query, ({ relation: { plan } }) => {
    const output = outputOf(plan);
    const positionsOf = (name?: string): number[] =>
      (name === undefined ? query.columns : columnsNamed(query, name)).map(({ attribute }) =>
        output.findIndex(({ id }) => id === attribute.id),
      );
    return stepSource(verb, stepFor(plan, positionsOf), output);
  });
}

export function withWatermark(query: Query, given: unknown, lateness: unknown): Query {
  const [name, delay] = [text(given, "withWatermark"), microsIn(lateness, "withWatermark")];
  return query.derive((child) => {
    const [column, other] = columnsNamed(query, name);
    if (other)
      throw new AnalysisError("AMBIGUOUS_REFERENCE", `Several columns are named "${name}". Rename all but one.`);
    const { type } = column!.attribute;
    if (type.kind !== "timestamp") {
      const message = `withWatermark needs a column of timestamps, but "${name}" is ${sqlTypeName(type)}. Cast it first.`;
      throw new AnalysisError("DATATYPE_MISMATCH", message);
    }
    if (!readsStream(query.relation.plan)) return child;
    return throughStep(query, "withWatermark", (input, positionsOf) => ({
      kind: "watermark",
      input,
      column: positionsOf(name)[0]!,
      delay,
    })).plan;
  });
}

export function dropDuplicates(query: Query, given: readonly unknown[], isWithinWatermark: boolean): Query {
  const verb = isWithinWatermark ? "dropDuplicatesWithinWatermark" : "dropDuplicates";
  const names = nameList(given, verb);
  return throughStep(query, verb, (input, positionsOf) => {
    const keys = [...new Set(names.length > 0 ? names.flatMap((name) => positionsOf(name)) : positionsOf())];
    return { kind: "deduplicate", input, keys, isWithinWatermark };
  });
}

export function flatMapGroupsWithState(query: Query, keys: readonly Syntax[], options: unknown, f: unknown): Query {
  const verb = "flatMapGroupsWithState";
  const { state, output, timeout: given, ...unknown } = (options ?? {}) as Record<string, unknown>;
  if (!state || !output || Object.keys(unknown).length > 0) {
    throw invalidArgument(verb, "options with the codecs `state` and `output`, and perhaps `timeout`", options);
  }
  if (typeof f !== "function") throw invalidArgument(verb, "a function after its options", f);
  const timeout = given === undefined ? undefined : choice(given, TIMEOUTS, "a kind of timeout");
  const user: UserCode = { f: f as UserCode["f"], state: rowShapeOf(state, verb), output: rowShapeOf(output, verb) };
  const code = ship(user, `the function given to ${verb}`);
  const isBare = user.state.isTyped === true && typeOf(state).kind !== "struct";
  const keyed = query.derive((child) => ({ kind: "select", child, columns: [...keys, STAR] }));
  return Query.typedIf(user.output.isTyped === true, query.host, () => {
    const [input, { schema, isTyped }] = [resultPlan(keyed.relation), keyed];
    const keyCount = schema.length - query.schema.length;
    const spec: StateFunctionSpec = {
      kind: "stateFunction",
      keys: schema.slice(0, keyCount),
      columns: schema.slice(keyCount),
      isTyped,
      isBare,
      timeout,
      time: undefined,
      keepsState: readsStream(input),
    };
    const step = {
      kind: "stateFunction",
      spec,
      code,
      stateText: columnsText(declaredSchema(user.state.schema)),
    } as const;
    const source = stepSource(verb, { ...step, input }, user.output.schema, scanOnce(keyed, step));
    return { kind: "analyzed", relation: scanRelation(source) };
  });
}

/** Outside a stream, the function is called once for each key, and no timeout ever comes. */
const scanOnce =
  (keyed: Query, step: StateFunctionStep): TableSource["scan"] =>
  ({ columns }) => {
    const [{ conf, defaultParallelism }, timestamp] = [keyed.host.context, Date.now()];
    const standing = {
      place: { path: "", isDurable: false },
      operator: 0,
      states: [],
      clock: { id: 0, timestamp, watermark: null, lateMark: null },
      moment: { timeZone: conf.get("sql.session.timeZone"), now: timestamp * 1000 },
    };
    const { analyzed, execution } = planned(keyed);
    const partitions = conf.get("sql.shuffle.partitions") ?? defaultParallelism;
    const { rdd } = operatorRdd({ ...step, inputs: [analyzed] }, [execution.rdd], partitions, standing);
    return transform("StateRows", [rdd], takingRows(columns));
  };
