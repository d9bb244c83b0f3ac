/** What the address says after its `#`: a lesson, or a whole program. That part never reaches a server. */
import { deflateSync, Inflate, strToU8 } from "fflate";
import type { Lesson } from "../protocol.js";
import { cargo } from "./cargo.js";

export type Address =
  | { readonly kind: "own"; readonly problem?: string }
  | { readonly kind: "lesson"; readonly lesson: Lesson; readonly part: "example" | "exercise" }
  | { readonly kind: "shared"; readonly program: string };

/** The version of the packing. */
const PREFIX = "1.";
const MAX_PROGRAM_BYTES = 2 ** 20;

export const lessonHash = ({ name }: Lesson, part = "example"): string =>
  `#lesson=${name}${part === "exercise" ? "&exercise" : ""}`;

export function programHash(program: string): string {
  const binary = Array.from(deflateSync(strToU8(program), { level: 9 }), (byte) => String.fromCharCode(byte)).join("");
  return `#program=${PREFIX}${btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

export function parseAddress(hash: string): Address {
  const fields = new URLSearchParams(hash.slice(1));
  const [packed, name] = [fields.get("program"), fields.get("lesson")];
  if (packed !== null) {
    try {
      return { kind: "shared", program: unpack(packed) };
    } catch {
      return {
        kind: "own",
        problem: "This link is damaged or incomplete, so its program cannot be read. Ask for it again.",
      };
    }
  }
  if (name === null) return { kind: "own" };
  const lesson = cargo.lessons.find((each) => each.name === name || String(each.number) === name);
  if (!lesson) return { kind: "own", problem: "This playground does not have the lesson that the link names." };
  return { kind: "lesson", lesson, part: fields.has("exercise") ? "exercise" : "example" };
}

/** It inflates a little at a time, since a short link can stand for gigabytes. */
function unpack(packed: string): string {
  if (!packed.startsWith(PREFIX)) throw new Error("unknown version");
  const binary = atob(packed.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/"));
  const bytes = Uint8Array.from(binary, (character) => character.charCodeAt(0));
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let program = "";
  const inflate = new Inflate((chunk, isLast) => (program += decoder.decode(chunk, { stream: !isLast })));
  for (let start = 0; start < bytes.length; start += 1024) {
    inflate.push(bytes.subarray(start, start + 1024), start + 1024 >= bytes.length);
    if (program.length > MAX_PROGRAM_BYTES) throw new Error("too long");
  }
  return program;
}
