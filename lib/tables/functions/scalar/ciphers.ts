import type { CipherGCM, CipherGCMTypes } from "node:crypto";
import { onDemand } from "../../../base/on-demand.js";
import { BINARY } from "../../columns/types.js";
import { attempting, define, fail, form, type FunctionDefinition, volatile } from "./definition.js";
import { binary, string, withDefault } from "./parameters.js";

const crypto = onDemand<typeof import("node:crypto")>(module, "node:crypto");

/** The length of each mode's initialization vector, which is stored before the encrypted bytes. */
const VECTOR_BYTES = new Map([
  ["gcm", 12],
  ["cbc", 16],
  ["ecb", 0],
]);
const TAG_BYTES = 16;

const invalid = (message: string): never => fail("INVALID_PARAMETER_VALUE", message);

function cipherFor(
  key: Uint8Array,
  given: string,
  padding: string,
  extra: Uint8Array,
): { name: string; isGcm: boolean; vectorBytes: number } {
  const mode = given.toLowerCase();
  const isGcm = mode === "gcm";
  const vectorBytes = VECTOR_BYTES.get(mode) ?? invalid(`There is no AES mode '${given}'. Use GCM, CBC or ECB.`);
  if (![16, 24, 32].includes(key.length)) invalid(`An AES key has 16, 24 or 32 bytes, not ${key.length}.`);
  if (!["default", isGcm ? "none" : "pkcs"].includes(padding.toLowerCase()))
    invalid(`${given} does not take the padding '${padding}'.`);
  if (extra.length > 0 && !isGcm) invalid("Only GCM takes additional authenticated data.");
  return { name: `aes-${8 * key.length}-${mode}`, isGcm, vectorBytes };
}

// Node's types tell the modes apart only by a literal name. The methods of GCM are called only in that mode.

function encrypt(
  plain: Uint8Array,
  key: Uint8Array,
  mode: string,
  padding: string,
  given: Uint8Array,
  extra: Uint8Array,
): Uint8Array {
  const { name, isGcm, vectorBytes } = cipherFor(key, mode, padding, extra);
  const vector = given.length > 0 ? given : crypto().randomBytes(vectorBytes);
  if (vector.length !== vectorBytes)
    invalid(`The initialization vector of ${mode} has ${vectorBytes} bytes, not ${vector.length}.`);
  const cipher = crypto().createCipheriv(name, key, vector) as CipherGCM;
  if (isGcm) cipher.setAAD(extra);
  return Buffer.concat([vector, cipher.update(plain), cipher.final(), ...(isGcm ? [cipher.getAuthTag()] : [])]);
}

function decrypt(sealed: Uint8Array, key: Uint8Array, mode: string, padding: string, extra: Uint8Array): Uint8Array {
  const { name, isGcm, vectorBytes } = cipherFor(key, mode, padding, extra);
  const end = Math.max(vectorBytes, sealed.length - (isGcm ? TAG_BYTES : 0));
  try {
    const options = isGcm ? { authTagLength: TAG_BYTES } : undefined;
    const decipher = crypto().createDecipheriv(name as CipherGCMTypes, key, sealed.subarray(0, vectorBytes), options);
    if (isGcm) decipher.setAAD(extra).setAuthTag(sealed.subarray(end));
    return Buffer.concat([decipher.update(sealed.subarray(vectorBytes, end)), decipher.final()]);
  } catch {
    return invalid(`A value was not encrypted with this key in mode ${mode}, or has been changed since.`);
  }
}

const settings = [withDefault(string, "GCM"), withDefault(string, "DEFAULT")] as const;
const noBytes = withDefault(binary, new Uint8Array());

const aesDecrypt = define(
  "aes_decrypt",
  "The inverse of `aes_encrypt`, given the key, mode, padding and authenticated data.",
  form([binary, binary, ...settings, noBytes], BINARY, decrypt),
);

export const ciphers: FunctionDefinition[] = [
  volatile(
    define(
      "aes_encrypt",
      "Bytes encrypted with a key, in mode GCM (the default), CBC or ECB. The padding, an initialization vector (random by default) and authenticated data may follow.",
      form([binary, binary, ...settings, noBytes, noBytes], BINARY, encrypt),
    ),
  ),
  aesDecrypt,
  attempting("try_aes_decrypt", aesDecrypt),
];
