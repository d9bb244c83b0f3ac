import { tooLarge } from "../../../core/storage/memory.js";
import type { ColumnBatch } from "../../columns/batch.js";
import type { Schema } from "../../columns/data-type.js";
import { batchFromRows, rowAt } from "../../columns/rows.js";
import { type TimeZone, timeZoneNamed } from "../../columns/time-zone.js";
import { batchToObjects, toJavaScript } from "../../columns/to-javascript.js";
import { structType } from "../../columns/types.js";
import type { StateFunction } from "../../dataframe/group-state.js";
import { invalidArgument } from "../../dataframe/invalid-argument.js";
import type { RowShape } from "../../dataframe/schema/specification.js";
import { Validator } from "../../dataframe/schema/validation.js";
import { batchBytes } from "../../operators/batches/batch-file.js";
import type { KeyColumn } from "../../operators/keys/key-column.js";
import { ascending } from "../../operators/sort/order.js";
import { sort } from "../../operators/sort/sort.js";
import { groupsFor } from "../state/keys.js";
import { KeyState, type StateCodec, type Timeout } from "./key-state.js";
import { dropsAsLate, ENTRIES, type Row, timeAt, type Turn } from "./turn.js";

/** What the user gave, which travels as a closure does. */
export interface UserCode {
  readonly f: StateFunction<unknown, unknown, unknown, unknown>;
  readonly state: RowShape;
  readonly output: RowShape;
}

/** Its input has the keys, and then the columns of the rows that the function is given. */
export interface StateFunctionSpec {
  readonly kind: "stateFunction";
  readonly keys: Schema;
  readonly columns: Schema;
  readonly isTyped: boolean;
  /** Whether the state is one value, and not an object. */
  readonly isBare: boolean;
  readonly timeout: Timeout;
  /** Set with the timeout `"eventTime"`, which alone drops late rows. */
  readonly time: KeyColumn | undefined;
  /** False outside a stream, where there is no later batch to keep anything for. */
  readonly keepsState: boolean;
}

type Stored = readonly [keys: Row, state: Row | null, timer: number | null];

const OUTPUT_ROWS = 1024;

/** Stores one entry for each key that has a state or a timeout. */
export async function* stateFunction(spec: StateFunctionSpec, code: UserCode, turn: Turn): AsyncGenerator<ColumnBatch> {
  const { state, clock, environment } = turn;
  const zone = timeZoneNamed(environment.timeZone);
  const setting = { codec: codecOf(spec, code.state, environment.timeZone), timeout: spec.timeout, clock };
  const output = new Validator(code.output, environment.timeZone, " that flatMapGroupsWithState gave");
  const keyObject = toJavaScript(structType(spec.keys), zone, spec.isTyped ? "The key" : undefined);
  // Each row is converted at once, since the function may go on to change it.
  const given: Row[] = [];
  const drain = (): ColumnBatch => batchFromRows(code.output.schema, given.splice(0));

  async function* call(key: string, keys: Row | undefined, rows: unknown[]): AsyncGenerator<ColumnBatch> {
    const before = await state.get<Stored>(key);
    const [own, held = null, timer = null] = before ?? [keys!];
    const handle = new KeyState(held, keys === undefined, setting);
    const results: unknown = await code.f(keyObject(own), rows, handle);
    if (typeof results !== "object" || results === null || !(Symbol.iterator in results)) {
      throw invalidArgument("flatMapGroupsWithState", "a function that gives an array of rows", results);
    }
    for (const result of results as Iterable<unknown>) {
      if (given.push(rowAt(code.output.schema, output.convert([result]), 0)) >= OUTPUT_ROWS) yield drain();
    }
    if (!spec.keepsState) return;
    if (timer !== null) state.clearTimer(key, timer);
    if (handle.timer !== null) state.setTimer(key, handle.timer);
    if (handle.row || handle.timer !== null) state.put(key, [own, handle.row, handle.timer], !before);
    else if (before) state.delete(key);
    await state.relieve();
  }

  for await (const { key, keys, rows } of groupsOf(spec, turn, zone)) yield* call(key, keys, rows);
  const now = spec.timeout === "processingTime" ? clock.timestamp * 1000 : clock.watermark;
  for await (const due of state.takeDue(now === null ? null : now - 1))
    for (const key of due) yield* call(key, undefined, []);
  yield drain();
}

function codecOf({ isBare }: StateFunctionSpec, shape: RowShape, timeZone: string): StateCodec {
  const validator = new Validator(shape, timeZone, " of the states given to state.update");
  const type = isBare ? shape.schema[0]!.type : structType(shape.schema);
  const convert = toJavaScript(type, timeZoneNamed(timeZone), "The state");
  return {
    encode: (state) => rowAt(shape.schema, validator.convert([isBare && !shape.parser ? [state] : state]), 0),
    decode: (row) => convert(isBare ? row[0]! : row),
  };
}

/** The rows of each key, in the order in which they came. */
async function* groupsOf(spec: StateFunctionSpec, turn: Turn, zone: TimeZone) {
  const { keys, columns } = spec;
  const { workspace } = turn;
  const order = keys.map(({ type }, column) => ascending({ column, type }));
  const namesOf = groupsFor(keys);
  let group: { key: string; keys: Row; rows: unknown[]; bytes: number } | undefined;
  const input = turn.inputs[0]!;
  for await (const batch of keys.length > 0 ? sort(input, [...keys, ...columns], order, workspace) : input) {
    const own = { length: batch.length, columns: batch.columns.slice(keys.length) };
    const [objects, rowBytes] = [batchToObjects(columns, own, zone, spec.isTyped), batchBytes(own) / batch.length];
    for (const [row, name] of namesOf(batch).entries()) {
      if (dropsAsLate(turn, timeAt(batch, spec.time, row))) continue;
      if (group?.key !== ENTRIES + name) {
        if (group) yield group;
        group = { key: ENTRIES + name, keys: rowAt(keys, batch, row), rows: [], bytes: 0 };
      }
      group.rows.push(objects[row]);
      if ((group.bytes += rowBytes) <= workspace.limit) continue;
      throw tooLarge(
        "GROUP_TOO_LARGE",
        "The batch of one key",
        workspace.limit,
        "lower the source's limit for a batch",
      );
    }
  }
  if (group) yield group;
}
