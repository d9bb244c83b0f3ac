type Builder = (columns: readonly unknown[][], length: number) => object[];

/** Finding a compiled builder costs about as much as filling this many objects without one. */
const WORTH_COMPILING = 64;
const MAX_BUILDERS = 256;
const MAX_FIELDS = 128;

const builders = new WeakMap<object, Map<string, Builder>>();
let compiled = 0;

/** Makes `length` objects, the field `names[f]` of each taken from `columns[f]`. No constructor or setter runs. */
export function buildObjects(
  prototype: object | null,
  names: readonly string[],
  columns: readonly unknown[][],
  length: number,
): object[] {
  const assignable = prototype !== null && names.length <= MAX_FIELDS && !names.some((name) => name in prototype);
  if (assignable && length >= WORTH_COMPILING) return builderFor(prototype, names)(columns, length);
  const objects = new Array<Record<string, unknown>>(length);
  for (let i = 0; i < length; i++) {
    objects[i] = prototype === Object.prototype ? {} : (Object.create(prototype) as Record<string, unknown>);
  }
  names.forEach((name, field) => {
    const column = columns[field]!;
    const inherited = prototype !== null && name in prototype;
    if (inherited) for (let i = 0; i < length; i++) defineField(objects[i]!, name, column[i], true);
    else for (let i = 0; i < length; i++) objects[i]![name] = column[i];
  });
  return objects;
}

/** Gives an object an own field, where assignment would reach `__proto__` or a setter. */
export function defineField(object: object, name: PropertyKey, value: unknown, enumerable: boolean): void {
  Object.defineProperty(object, name, { value, enumerable, writable: true, configurable: true });
}

/** A loop of its own for each shape, which V8 can specialise. The names enter as arguments, never as source. */
function builderFor(prototype: object, names: readonly string[]): Builder {
  let known = builders.get(prototype);
  if (known === undefined || known.size === MAX_BUILDERS) builders.set(prototype, (known = new Map()));
  const signature = JSON.stringify(names);
  let builder = known.get(signature);
  if (builder === undefined) {
    const each = (text: (field: number) => string): string => names.map((_, field) => text(field)).join(" ");
    // A constructor gets V8 to keep the fields inside the object. The serial number stops it from sharing one
    // function, and what it has learnt, between shapes.
    const source = `
      const [${each((f) => `name${f},`)}] = names;
      const Row = (0, function (i, ${each((f) => `column${f},`)}) { ${each((f) => `this[name${f}] = column${f}[i];`)} });
      Row.prototype = prototype;
      return function build${compiled++}([${each((f) => `column${f},`)}], length) {
        const objects = new Array(length);
        for (let i = 0; i < length; i++) objects[i] = new Row(i, ${each((f) => `column${f},`)});
        return objects;
      }`;
    known.set(signature, (builder = new Function("prototype", "names", source)(prototype, names) as Builder));
  }
  return builder;
}
