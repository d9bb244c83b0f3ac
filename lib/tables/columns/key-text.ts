import type { DataType } from "./data-type.js";
import type { Value } from "./value.js";
import { variantKey } from "./variant.js";

/** Text that two values of a type share exactly when they are equal. It lets nested values be keys of a table. */
export function keyTextFor(type: DataType): (value: Value) => string {
  const present = presentText(type) as (value: Value) => string; // The type says which values it will meet.
  return (value) => (value === null ? "~" : present(value));
}

function presentText(type: DataType): (value: never) => string {
  switch (type.kind) {
    case "string":
      return (text: string) => `${text.length}:${text}`;
    case "binary":
      return (bytes: Uint8Array) => `x${Buffer.from(bytes).toString("hex")}`;
    case "variant":
      return variantKey;
    case "array": {
      const element = keyTextFor(type.element);
      return (elements: Value[]) => `[${elements.map(element).join()}]`;
    }
    case "struct": {
      const fields = type.fields.map((field) => keyTextFor(field.type));
      return (values: Value[]) => `[${values.map((value, i) => fields[i]!(value)).join()}]`;
    }
    case "map": {
      const [key, value] = [keyTextFor(type.key), keyTextFor(type.value)];
      return (entries: [Value, Value][]) =>
        `[${entries
          .map(([k, v]) => `${key(k)}=${value(v)}`)
          .sort()
          .join()}]`;
    }
    default:
      return String;
  }
}
