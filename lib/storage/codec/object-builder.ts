type Builder = (columns: readonly unknown[][], length: number) => object[];

/** Compiling a builder costs about as much as filling this many objects without one. */
const WORTH_COMPILING = 256;
const MAX_BUILDERS = 256;
const MAX_FIELDS = 128;

const builders = new Map<string, Builder>();
let compiled = 0;

/** Makes `length` objects, the field `names[f]` of each taken from `columns[f]`. No constructor or setter runs. */
export function buildObjects(
  prototype: object | null,
  names: readonly string[],
  columns: readonly unknown[][],
  length: number,
): object[] {
  if (prototype === Object.prototype && length >= WORTH_COMPILING && names.length <= MAX_FIELDS) {
    return builderFor(names)(columns, length);
  }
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
function builderFor(names: readonly string[]): Builder {
  const signature = JSON.stringify(names);
  let builder = builders.get(signature);
  if (builder === undefined) {
    if (builders.size === MAX_BUILDERS) builders.clear();
    // The number in the name stops V8 from sharing one function, and what it has learnt, between shapes.
    const source = `return function build${compiled++}([${names.map((_, f) => `column${f}`).join()}], length) {
      const objects = new Array(length);
      for (let i = 0; i < length; i++) objects[i] = { ${names.map((_, f) => `[name${f}]: column${f}[i]`).join()} };
      return objects;
    }`;
    builder = new Function(...names.map((_, f) => `name${f}`), source)(...names) as Builder;
    builders.set(signature, builder);
  }
  return builder;
}
