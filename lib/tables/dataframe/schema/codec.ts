import type * as t from "io-ts";
import type { Untyped } from "../types/row.js";

/** Any io-ts codec of values of type `A`. */
export type IoTsCodec<A = Untyped> = t.Type<A, Untyped, Untyped>;

/** A schema of Zod, Valibot or another library that follows https://standardschema.dev. `A` is the type of its output. */
export interface StandardSchema<A = Untyped> {
  readonly "~standard": {
    readonly version: 1;
    readonly vendor: string;
    readonly validate: (value: unknown) => unknown;
    readonly types?: { readonly output: A } | undefined;
  };
}

/** Describes values of type `A`, both to the compiler and at run time. */
export type Codec<A = Untyped> = IoTsCodec<A> | StandardSchema<A>;

export const isIoTsCodec = (given: unknown): given is IoTsCodec =>
  typeof given === "object" && given !== null && "is" in given && "validate" in given;

/** The schemas of some libraries are functions. */
export const isStandardSchema = (given: unknown): given is StandardSchema =>
  typeof (given as Partial<StandardSchema> | null | undefined)?.["~standard"]?.validate === "function";
