import { fail } from "../logical/failure.js";

/** Spark's functions that Lineal lacks, and what to do instead. */
const UNSUPPORTED: readonly (readonly [names: RegExp, advice: string])[] = [
  [/^((hll|kll|theta|tuple)_\w+|approx_top_k\w*)$/, "Use approx_count_distinct or percentile_approx."],
  [/^(current_time|make_time|(try_)?to_time|time_\w+)$/, "There is no TIME type."],
  [/^variant_explode(_outer)?$/, "Cast the variant to an array or a map of variants, and explode that."],
  [/^(\w+_(avro|protobuf)|(try_)?reflect|java_method)$/, "Register a function of your own."],
  [/^(collate|collation)$/, "Compare lower(...) instead."],
  [/^input_file_block_\w+$/, "Only the file's name is known, as input_file_name()."],
];

export function refuseKnownFunction(name: string): void {
  const [, advice] = UNSUPPORTED.find(([names]) => names.test(name)) ?? [];
  if (advice) fail("UNSUPPORTED_FEATURE", `The function ${name} is not supported. ${advice}`);
}
