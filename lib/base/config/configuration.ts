import { inspect } from "node:util";
import { UsageError } from "../errors/lineal-error.js";
import { didYouMean, isSlipFor } from "../errors/suggestion.js";
import { clusterKeys } from "./cluster-keys.js";
import { coreKeys } from "./core-keys.js";
import type { Setting } from "./setting.js";
import { sqlKeys } from "./sql-keys.js";

const keys = { ...coreKeys, ...sqlKeys, ...clusterKeys };
type Name = keyof typeof keys;

/** Every setting's value, as plain data that can travel to an executor. */
export type Settings = { readonly [K in Name]: (typeof keys)[K]["fallback"] };

/** A setting's name, with or without Spark's prefix. */
export type ConfigKey = Name | `spark.${Name}`;

/** The value that reading a key gives. Sizes are in bytes and times in milliseconds. */
export type ConfigValue<K extends ConfigKey> = Settings[K extends `spark.${infer N extends Name}` ? N : K & Name];

/** What may be given for a key: its value, or that value as text. */
export type ConfigInput<K extends ConfigKey> = NonNullable<ConfigValue<K>> | string;

function nameOf(key: string): Name {
  const name = String(key).replace(/^spark\./, "");
  if (Object.hasOwn(keys, name)) return name as Name;
  throw new UsageError("UNKNOWN_CONFIG_KEY", `There is no setting "${key}".${didYouMean(name, Object.keys(keys))}`);
}

/** Whether a key is one of Spark's own, for a cluster: it has Spark's prefix, and is not one of ours, even misspelt. */
export const isSparkKey = (key: string): boolean =>
  /^spark\./.test(key) && !Object.keys(keys).some((name) => isSlipFor(key, `spark.${name}`));

/** A session's settings. A change applies to the jobs and queries that start after it. */
export class Configuration {
  #settings = Object.fromEntries(Object.entries(keys).map(([name, { fallback }]) => [name, fallback])) as Settings;
  readonly #given = new Set<Name>();
  #started = false;

  /** The present value of a setting. Sizes are in bytes, and times in milliseconds. */
  get<K extends ConfigKey>(key: K): ConfigValue<K> {
    return this.#settings[nameOf(key)] as ConfigValue<K>;
  }

  /**
   * Changes a setting. It is an error if the key or the value is wrong, or if the setting is fixed once the session has
   * started.
   */
  set<K extends ConfigKey>(key: K, value: ConfigInput<K>): this {
    const name = nameOf(key);
    const setting: Setting<unknown> = keys[name];
    const parsed = setting.parse(value);
    if (parsed._tag === "Left") {
      throw new UsageError("INVALID_CONFIG_VALUE", `"${name}" must be ${parsed.left}, not ${inspect(value)}.`);
    }
    this.#assign(name, parsed.right).#given.add(name);
    return this;
  }

  /** Puts a setting back to its default. */
  unset(key: ConfigKey): this {
    const name = nameOf(key);
    this.#assign(name, keys[name].fallback).#given.delete(name);
    return this;
  }

  /** @internal Whether the setting was given a value, even the same as its default. */
  isSet(key: ConfigKey): boolean {
    return this.#given.has(nameOf(key));
  }

  #assign(name: Name, value: unknown): this {
    if (this.#started && keys[name].fixed && value !== this.#settings[name]) {
      throw new UsageError(
        "FIXED_CONFIG_KEY",
        `"${name}" cannot change in a running session. Stop it, or make another with Session.builder().create().`,
      );
    }
    this.#settings = { ...this.#settings, [name]: value };
    return this;
  }

  /** A snapshot of every setting. */
  getAll(): Settings {
    return Object.freeze(this.#settings);
  }

  /** @internal From now on the fixed keys refuse to change. */
  start(): void {
    this.#started = true;
  }
}
