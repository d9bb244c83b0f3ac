import { STRING } from "../../columns/types.js";
import { attempting, define, fail, form, type FunctionDefinition, maybe } from "./definition.js";
import { optional, string } from "./parameters.js";

// WHATWG's URL would normalize the parts, and Spark gives them as they were written. This is RFC 3986's own split.
const PARTS = /^(?:([a-z][a-z\d+.-]*):)?(?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?(?:#([^#]*))?$/i;
const SERVER = /^(?:([^@]*)@)?([a-z\d](?:[a-z\d.-]*[a-z\d.])?|\[[\da-f:.]+\])(?::\d*)?$/i;
const FORBIDDEN = /[\s\p{Cc}"<>\\^`{|}]|%(?![\da-f]{2})|^:/iu;

function partOf(url: string, part: string, key?: string): string | null {
  const match = FORBIDDEN.test(url) ? null : PARTS.exec(url);
  if (!match) fail("INVALID_URL", `'${url}' is not a URL. Use try_parse_url to get null for it.`);
  const [, scheme, authority, rawPath, rawQuery, fragment] = match;
  // In one such as mailto:ada@example.org, what follows the scheme has no parts.
  const isOpaque = scheme !== undefined && authority === undefined && !rawPath!.startsWith("/");
  const [path, query] = isOpaque ? [] : [rawPath, rawQuery];
  if (key !== undefined) {
    const pair = part === "QUERY" ? query?.split("&").find((candidate) => candidate.startsWith(`${key}=`)) : undefined;
    return pair?.slice(key.length + 1) ?? null;
  }
  const [, user, host] = SERVER.exec(authority ?? "") ?? [];
  const parts = new Map([
    ["PROTOCOL", scheme],
    ["AUTHORITY", authority || undefined],
    ["USERINFO", user],
    ["HOST", host],
    ["PATH", path],
    ["QUERY", query],
    ["FILE", query === undefined ? path : `${path}?${query}`],
    ["REF", fragment],
  ]);
  return parts.get(part) ?? null;
}

function decodeForm(text: string): string {
  if (/%(?![\da-f]{2})/i.test(text)) fail("CANNOT_DECODE_URL", `In '${text}', a % is not followed by two hex digits.`);
  return text
    .replaceAll("+", " ")
    .replace(/(?:%..)+/g, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
}

const parseUrl = define(
  "parse_url",
  "A URL's PROTOCOL, AUTHORITY, USERINFO, HOST, PATH, QUERY, FILE or REF; with a key, that parameter of its query.",
  form([string, string, optional(string)], maybe(STRING), partOf),
);

const urlDecode = define("url_decode", "The inverse of `url_encode`.", form([string], STRING, decodeForm));

export const urls: FunctionDefinition[] = [
  parseUrl,
  attempting("try_parse_url", parseUrl),
  define(
    "url_encode",
    "Text as an HTML form would send it.",
    form([string], STRING, (text) => new URLSearchParams({ "": text }).toString().slice(1)),
  ),
  urlDecode,
  attempting("try_url_decode", urlDecode),
];
