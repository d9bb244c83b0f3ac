import type { ByteSource } from "./bytes.js";
import { readColumn } from "./column-reader.js";
import { readForm } from "./forms.js";
import { Base, LEAF, LEAVES_PER_COLUMN } from "./graph-writer.js";
import { defineField } from "./object-builder.js";
import { readPrototype } from "./prototypes.js";

const HEAD = 5;

/** Reads the `length` records that `writeGraph` wrote. Each cast here follows from the stored base. */
export function readGraph(source: ByteSource, length: number): unknown[] {
  const prototypes = Array.from({ length: source.count() }, () => readPrototype(source));
  const heads = source.numbers(source.count());
  const links = source.numbers(source.count());
  const leaves = Array.from({ length: source.count() }, () => readColumn(source, source.count()));
  const leaf = (index: number): unknown => leaves[Math.floor(index / LEAVES_PER_COLUMN)]![index % LEAVES_PER_COLUMN];
  const decoded = readEncoded(source, heads.filter((base, i) => i % HEAD === 0 && base === Base.encoded).length);

  // First make every object, empty, so that any link can then be followed, forwards or back.
  const objects: object[] = [];
  const roots: number[] = [];
  for (let record = 0, link = 0, leavesRead = 0, met = 0; record < length; record++) {
    const skip = (count: number): void => {
      for (const end = link + count; link < end; link++) {
        if (links[link] === LEAF) leavesRead++;
        else met = Math.max(met, links[link]!);
      }
    };
    skip(1);
    while (objects.length < met) {
      const head = objects.length * HEAD;
      const base = heads[head] as Base;
      objects.push(base === Base.encoded ? decoded.pop()! : create(base, (offset) => leaf(leavesRead + offset)));
      skip(heads[head + 2]! + 2 * heads[head + 3]!);
    }
    roots.push(met);
  }

  let link = 0;
  let leavesRead = 0;
  let filled = 0;
  const next = (): unknown => (links[link++] === LEAF ? leaf(leavesRead++) : objects[links[link - 1]! - 1]);
  return roots.map((lastObject) => {
    const record = next();
    for (; filled < lastObject; filled++) {
      const object = objects[filled]!;
      const head = filled * HEAD;
      const base = heads[head] as Base;
      fill(object, base, heads[head + 2]!, next);
      for (let field = 0; field < heads[head + 3]!; field++) {
        const name = next() as string;
        if (base === Base.array && name === "length") (object as unknown[]).length = next() as number;
        else defineField(object, name, next(), field >= heads[head + 4]!);
      }
      if (base < Base.buffer) Object.setPrototypeOf(object, prototypes[heads[head + 1]!] as object | null);
    }
    return record;
  });
}

/** The instances that were stored as their states, the last first. */
function readEncoded(source: ByteSource, count: number): object[] {
  if (count === 0) return [];
  const forms = Array.from({ length: count }, () => readForm(source));
  return readGraph(source, count)
    .map((state, i) => forms[i]!.decode(state))
    .reverse();
}

function create(base: Exclude<Base, typeof Base.encoded>, content: (index: number) => unknown): object {
  switch (base) {
    case Base.object:
      return {};
    case Base.array:
      return [];
    case Base.map:
      return new Map();
    case Base.set:
      return new Set();
    case Base.date:
      return new Date(content(0) as number);
    case Base.regExp:
      return Object.assign(new RegExp(content(0) as string, content(1) as string), { lastIndex: content(2) });
    case Base.error: {
      const error = new Error();
      delete error.stack;
      return error;
    }
    case Base.buffer:
      return (content(0) as Uint8Array).buffer;
    case Base.view:
      return new DataView((content(0) as Uint8Array).buffer);
    case Base.boxed:
      return Object(content(0)) as object;
  }
}

function fill(object: object, base: Base, links: number, next: () => unknown): void {
  if (base === Base.array) for (let i = 0; i < links; i++) (object as unknown[]).push(next());
  else if (base === Base.set) for (let i = 0; i < links; i++) (object as Set<unknown>).add(next());
  else if (base === Base.map) for (let i = 0; i < links; i += 2) (object as Map<unknown, unknown>).set(next(), next());
  else for (let i = 0; i < links; i++) next();
}
