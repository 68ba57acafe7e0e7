import { stringify } from "lossless-json";
import { isRecord, shapeOf } from "../../../generators/schema.js";
import { isVersionSegment } from "../../../harness/contract/match.js";
import { essenceOf, isJsonMediaType } from "../../../harness/contract/response.js";
import type { Parameter } from "../../../harness/contract/types.js";
import type { HttpRequest } from "../../../harness/transport/request.js";
import type { Blueprint, Body } from "./blueprint.js";
import type { Credential } from "./credentials.js";
import type { Draft } from "./draft.js";

type Pair = [name: string, text: string];

const BOUNDARY = "psd2-conformance-boundary";
const DELIMITERS: Record<string, string> = { spaceDelimited: " ", pipeDelimited: "|" };

function textOf(value: unknown): string {
  return typeof value === "string" ? value : (stringify(value) ?? "");
}

/** Nested values in the bracket notation of `deepObject`: `a[b][0]=c`. */
function bracketed(name: string, value: unknown): Pair[] {
  if (!Array.isArray(value) && !isRecord(value)) return [[name, textOf(value)]];
  return Object.entries(value).flatMap(([key, member]) => bracketed(`${name}[${key}]`, member));
}

/** A list or an object as the items that a style joins. */
function itemsOf(value: unknown, explode = false): string[] {
  if (Array.isArray(value)) return value.map(textOf);
  if (!isRecord(value)) return [textOf(value)];
  return Object.entries(value).flatMap(([key, member]) =>
    explode ? `${key}=${textOf(member)}` : [key, textOf(member)],
  );
}

/** The styles of OpenAPI's Parameter Object, for a query or a cookie. */
function pairsOf({ name, style = "form", explode }: Parameter, value: unknown): Pair[] {
  if (style === "json") return [[name, stringify(value) ?? ""]];
  if (style === "deepObject") return bracketed(name, value);
  if (!explode) return [[name, itemsOf(value).join(DELIMITERS[style] ?? ",")]];
  if (isRecord(value)) return Object.entries(value).map(([key, member]) => [key, textOf(member)]);
  return itemsOf(value).map((item) => [name, item]);
}

/** The same for a path or a header. */
function joined({ name, style, explode }: Parameter, value: unknown, encode = (text: string) => text): string {
  if (style === "json") return encode(stringify(value) ?? "");
  const items = itemsOf(value, explode).map((item) => encode(item));
  if (style === "label") return `.${items.join(explode ? "." : ",")}`;
  return style === "matrix" ? `;${name}=${items.join(explode ? `;${name}=` : ",")}` : items.join(",");
}

function encoded(pairs: Pair[], separator = "&"): string {
  return pairs.map((pair) => pair.map(encodeURIComponent).join("=")).join(separator);
}

function fieldsOf(body: unknown): Pair[] {
  return Object.entries(isRecord(body) ? body : {}).flatMap(([name, value]) =>
    Array.isArray(value) && !value.some(isRecord)
      ? value.map((item): Pair => [name, textOf(item)])
      : bracketed(name, value),
  );
}

function multipart(body: unknown, { schema }: Body): string {
  const { properties } = shapeOf([schema]);
  const parts = Object.entries(isRecord(body) ? body : {}).flatMap(([name, value]) => {
    const member = shapeOf(properties.get(name) ?? []);
    const isFile = [member.format, shapeOf(member.items).format].includes("binary");
    const head = `Content-Disposition: form-data; name="${encodeURIComponent(name)}"${isFile ? '; filename="a.txt"' : ""}`;
    const items: unknown[] = Array.isArray(value) ? value : [value];
    return items.map((item) => {
      const type = isRecord(item) ? "\r\nContent-Type: application/json" : "";
      return `--${BOUNDARY}\r\n${head}${type}\r\n\r\n${textOf(item)}\r\n`;
    });
  });
  return `${parts.join("")}--${BOUNDARY}--\r\n`;
}

const WRITERS: Record<Body["encoding"], (value: unknown, body: Body) => string> = {
  json: (value) => stringify(value) ?? "",
  form: (value) => encoded(fieldsOf(value)),
  multipart,
  text: textOf,
};

/** Users often end the base URL with the version that the file's paths begin with. */
function underBase(path: string, baseUrl: string): string {
  const [, version = ""] = path.split("/");
  return isVersionSegment(version) && baseUrl.endsWith(`/${version}`) ? path.slice(version.length + 1) || "/" : path;
}

export function pathOf({ operation, parameters }: Blueprint, draft: Draft): string {
  return operation.path.replace(/#.*/, "").replace(/\{([^{}]+)\}/g, (_, name: string) => {
    const parameter = parameters.find((known) => known.in === "path" && known.name === name);
    return parameter ? joined(parameter, draft.path[name], encodeURIComponent) : "";
  });
}

/** Without the query. */
export function urlOf(blueprint: Blueprint, draft: Draft, baseUrl: string): URL {
  return new URL(baseUrl + underBase(pathOf(blueprint, draft), baseUrl));
}

export function toRequest(blueprint: Blueprint, draft: Draft, credentials: Credential[], baseUrl: string): HttpRequest {
  const { operation, parameters, body } = blueprint;
  const declared = Object.values(operation.responses).flatMap(({ content }) => Object.keys(content));
  const json = [...new Set(declared.filter(isJsonMediaType).map(essenceOf))];
  const headers: NonNullable<HttpRequest["headers"]> = { Accept: [...json, "*/*;q=0.5"].join(", ") };
  const pairs: Record<string, Pair[]> = { query: [], cookie: [] };
  for (const parameter of parameters) {
    const value = draft[parameter.in][parameter.name];
    if (parameter.in === "header") headers[parameter.name] = value === undefined ? value : joined(parameter, value);
    else if (value !== undefined) pairs[parameter.in]?.push(...pairsOf(parameter, value));
  }
  for (const { in: place, name, value } of credentials) {
    if (place === "header") headers[name] = value;
    else if (value !== undefined) pairs[place]?.push([name, value]);
  }
  const { query = [], cookie = [] } = pairs;
  if (cookie.length > 0) headers.Cookie = encoded(cookie, "; ");
  const hasBody = body && draft.body !== undefined;
  if (hasBody)
    headers["Content-Type"] = body.mediaType + (body.encoding === "multipart" ? `; boundary=${BOUNDARY}` : "");
  const path = underBase(pathOf(blueprint, draft), baseUrl);
  return {
    method: operation.method,
    url: query.length > 0 ? `${path}${path.includes("?") ? "&" : "?"}${encoded(query)}` : path,
    headers,
    body: hasBody ? WRITERS[body.encoding](draft.body, body) : undefined,
    manualRedirect: Object.keys(operation.responses).some((status) => /^3(0[1237]|08|XX)/.test(status)),
  };
}
