/** A saved stage is a folder with one file: `{ format, version, sha256, stage }`, where the hash is of `stage`. */
import { createHash } from "node:crypto";
import * as t from "io-ts";
import { files, SerializationError } from "../../../index.js";
import { invalid } from "../../arguments.js";
import { decode, encode } from "./encoding.js";

const [FILE, FORMAT, VERSION] = ["model.json", "lineal/ml", 1];

const Header = t.type({ format: t.literal(FORMAT), version: t.number });
const Body = t.type({ sha256: t.string, stage: t.UnknownRecord });

const hashOf = (stage: unknown): string => createHash("sha256").update(JSON.stringify(stage)).digest("hex");

export async function saveStage(given: object, folder: string, mode: "error" | "overwrite" | "ignore"): Promise<void> {
  const stage = encode(given);
  const text = JSON.stringify({ format: FORMAT, version: VERSION, sha256: hashOf(stage), stage });
  await files.write(folder, { [FILE]: text }, { mode });
}

function stageIn(text: string): unknown {
  const stored: unknown = JSON.parse(text);
  if (!Header.is(stored)) throw new Error("It is not a model that Lineal saved.");
  if (stored.version !== VERSION)
    throw new Error(`Its format has version ${stored.version}, and this Lineal reads ${VERSION}. Upgrade Lineal.`);
  if (!Body.is(stored) || stored.sha256 !== hashOf(stored.stage))
    throw new Error("It has changed since it was saved. Restore it from a copy, or save the model again.");
  return decode(stored.stage);
}

export async function loadStage(folder: string): Promise<unknown> {
  if (typeof folder !== "string" || folder === "") throw invalid("load", "the path of a folder", folder);
  const path = `${folder.replace(/\/$/, "")}/${FILE}`;
  const text = new TextDecoder().decode(await files.read(path));
  try {
    return stageIn(text);
  } catch (cause) {
    throw new SerializationError("UNREADABLE_MODEL", `Cannot load ${path}. ${(cause as Error).message}`, { cause });
  }
}
