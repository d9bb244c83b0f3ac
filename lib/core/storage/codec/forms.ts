/*
 * Most instances are their class and their fields. The others are stored as a state, from which a form builds them
 * again: one that the user registered, or one for a class that conceals something which Lineal can find by itself.
 */
import { SerializationError } from "../../../base/errors/lineal-error.js";
import { adoptRegistration } from "../../closure/records/register-class.js";
import { type Stores, storesOf } from "../../closure/records/stores.js";
import { type Registration, registrationOf, registrationWithId } from "../../closure/registrations.js";
import type { ByteSink, ByteSource } from "./bytes.js";
import { hiddenKeys } from "./fields.js";
import { isOrdinary } from "./kinds.js";
import { defineField } from "./object-builder.js";
import {
  attachedWire,
  attachmentOf,
  describePrototype,
  readPrototype,
  writeAttached,
  writePrototype,
} from "./prototypes.js";

export interface Form {
  encode(instance: object): unknown;
  decode(state: unknown): object;
  /** Writes what `readForm` needs to find this form on any thread. */
  write(sink: ByteSink): void;
}

/** These numbers are stored in frames. */
const REGISTERED = 0;
const CONCEALING = 1;
const CONCEALING_WITH_CONSTRUCTOR = 2;

/** The form of an instance, or undefined if its fields are all that there is to it. */
export function formOf(instance: object): Form | undefined {
  const prototype = Object.getPrototypeOf(instance) as object | null;
  if (prototype === null || prototype === Object.prototype) return undefined;
  const registration = registrationOf(instance);
  if (registration) return registeredForm(registration);
  // A package that makes several classes over one prototype, as decimal.js does, gives each instance its constructor.
  const type: unknown = instance.constructor;
  if (typeof type === "function" && Object.hasOwn(instance, "constructor") && type.prototype === prototype)
    return concealingForm(prototype, type);
  const stores = storesOf(prototype);
  if (stores.size > 0) for (const store of stores.values()) if (store.has(instance)) return concealingForm(prototype);
  return undefined;
}

export function readForm(source: ByteSource): Form {
  const tag = source.count();
  if (tag === REGISTERED) {
    const id = source.text();
    return registeredForm(registrationWithId(id) ?? adoptRegistration(attachedWire(source, id)));
  }
  const described = readPrototype(source)!;
  return tag === CONCEALING
    ? concealingForm(described)
    : concealingForm(Reflect.get(described, "prototype"), described);
}

const forms = new WeakMap<object, Form>();

function remembered(owner: object, make: () => Form): Form {
  if (!forms.has(owner)) forms.set(owner, make());
  return forms.get(owner)!;
}

const registeredForm = (registration: Registration): Form =>
  remembered(registration, () => {
    const attachment = attachmentOf({ ...registration.shipped.wire, id: registration.id, namesClasses: true });
    return {
      encode: registration.encode,
      decode: registration.decode,
      write(sink) {
        sink.count(REGISTERED);
        writeAttached(sink, attachment);
      },
    };
  });

type Fields = Record<string, unknown>;

/** An instance's own fields, apart from its constructor; and by the name of each store, its entry there. */
type Concealed = [fields: Fields, entries: Fields];

const concealingForm = (prototype: object, constructor?: object): Form =>
  remembered(constructor ?? prototype, () => ({
    encode: (instance): Concealed => [fieldsOf(instance), entriesOf(instance, storesOf(prototype))],
    decode(state) {
      const [fields, entries] = state as Concealed;
      const instance = Object.setPrototypeOf(fields, prototype) as object;
      if (constructor) defineField(instance, "constructor", constructor, true);
      for (const [name, store] of storesOf(prototype)) {
        if (!Object.hasOwn(entries, name)) continue;
        if ("add" in store) store.add(instance);
        else store.set(instance, entries[name]);
      }
      return instance;
    },
    write(sink) {
      sink.count(constructor ? CONCEALING_WITH_CONSTRUCTOR : CONCEALING);
      writePrototype(sink, describePrototype(constructor ?? prototype));
    },
  }));

function fieldsOf(instance: object): Fields {
  if (!isOrdinary(instance)) {
    throw new SerializationError(
      "UNSUPPORTED_RECORD",
      `An instance of ${instance.constructor.name} cannot be a record, because it is a special kind of object and also ` +
        "keeps state in a WeakMap. Say how it travels with registerClass, or map it to plain data first.",
    );
  }
  const { constructor, ...fields } = instance as Fields;
  if (typeof constructor !== "function" && Object.hasOwn(instance, "constructor"))
    Object.assign(fields, { constructor });
  if (Object.getOwnPropertyNames(instance).length > Object.keys(instance).length)
    for (const name of hiddenKeys(instance)) defineField(fields, name, Reflect.get(instance, name), false);
  for (const key of Object.getOwnPropertySymbols(instance))
    if (typeof Reflect.get(instance, key) !== "function") defineField(fields, key, Reflect.get(instance, key), true);
  return fields;
}

/** What each of the stores holds for an instance. */
export function entriesOf(instance: object, stores: Stores): Fields {
  const entries: Fields = {};
  for (const [name, store] of stores)
    if (store.has(instance)) entries[name] = "get" in store ? store.get(instance) : true;
  return entries;
}
