import { Session } from "lineal";
import { col, from_json, udf } from "lineal/functions";
import * as v from "valibot";
import { expectTypeOf } from "vitest";
import { z } from "zod";

const session = Session.builder().getOrCreate();

const Zod = z.object({
  id: z.bigint(),
  price: z.string().transform(Number).pipe(z.number()),
  at: z.date(),
  count: z.int().default(1),
  note: z.string().optional(),
});
const Valibot = v.object({
  id: v.bigint(),
  price: v.pipe(v.string(), v.toNumber()),
  at: v.date(),
  count: v.optional(v.number(), 1),
  note: v.optional(v.string()),
});
type Sale = { id: number | bigint; price: number; at: Date; count: number; note: string | null };

expectTypeOf(session.createDataFrame([], Zod).first()).resolves.toEqualTypeOf<Sale>();
expectTypeOf(session.createDataFrame([], Valibot).first()).resolves.toEqualTypeOf<Sale>();
expectTypeOf(session.sql("").as(Zod).first()).resolves.toEqualTypeOf<Sale>();
expectTypeOf(session.sql("").as(Valibot).first()).resolves.toEqualTypeOf<Sale>();
expectTypeOf(
  session.read
    .schema(Zod)
    .csv("")
    .then((sales) => sales.first()),
).resolves.toEqualTypeOf<Sale>();

const short = session.sql("").as({ zone: "string", tip: "double?" });
expectTypeOf(short.first()).resolves.toEqualTypeOf<{ zone: string; tip: number | null }>();
expectTypeOf(short.select(col("zone").cast(z.int())).first()).resolves.toEqualTypeOf<{ zone: number }>();

const made = short.select(
  udf((zone: string) => [zone.length], z.array(z.int32()))("zone").as("list"),
  from_json("zone", v.object({ x: v.number() })).as("point"),
);
expectTypeOf(made.first()).resolves.toEqualTypeOf<{ list: number[]; point: { x: number | null } | null }>();
