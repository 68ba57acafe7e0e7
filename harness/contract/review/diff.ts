import { mediaTypeFor, responseFor } from "../response.js";
import type { Contract, Direction, Operation, Parameter, ResponseContract, Schema } from "../types.js";
import { SchemaDiff } from "./diff-schemas.js";
import { Findings, type SpecFinding } from "./finding.js";
import { labelOf } from "./places.js";

/** The changes that break a client of `before` as errors, and those that may as warnings. Places are operations. */
export function diffSpecs(before: Contract, after: Contract): SpecFinding[] {
  const findings = new Findings();
  const schemas = {
    request: new SchemaDiff(before, after, "request"),
    response: new SchemaDiff(before, after, "response"),
  };
  const byRoute = new Map(after.operations.map((operation) => [routeOf(operation), operation]));
  const byLabel = new Map(after.operations.map((operation) => [labelOf(operation), operation]));
  const movesBase = !before.basePaths.some((path) => after.basePaths.includes(path));
  for (const old of before.operations) {
    const same = byLabel.get(labelOf(old)) ?? byRoute.get(routeOf(old));
    if (same && movesBase && ![...before.basePaths, ...after.basePaths].includes("")) {
      findings.add(
        "error",
        "base path",
        `the base path changed from ${before.basePaths.join(", ")} to ${after.basePaths.join(", ")}`,
      );
    }
    for (const [label, current] of same ? [[labelOf(old), same] as const] : successorsOf(old, before, after)) {
      if (current) new OperationDiff(old, current, schemas, findings).compare(before, after);
      else findings.add("error", "operation", "the operation was removed", label);
    }
  }
  return findings.list();
}

/** The names of path parameters are not on the wire. */
function routeOf({ method, path }: Operation): string {
  return `${method} ${path.replace(/\{[^{}]*\}/g, "{}")}`;
}

/** A path may have been split by the codes of its first parameter, joined with others, or moved into the base path. */
function successorsOf(old: Operation, before: Contract, after: Contract): (readonly [string, Operation | undefined])[] {
  const first = old.parameters.find((known) => known.in === "path" && known.schema.enum);
  const paths = first
    ? (first.schema.enum as unknown[]).map((code) => old.path.replace(`{${first.name}}`, String(code)))
    : [old.path];
  const successors = paths.map((path) => {
    const urls = before.basePaths.map((base) => `${base}${path}`);
    const serves = (operation: Operation): boolean =>
      operation.method === old.method &&
      urls.some((url) => after.basePaths.some((base) => covers(operation, base, url)));
    return [`${old.method} ${path}`, after.operations.find(serves)] as const;
  });
  return successors.some(([, current]) => current) ? successors : [[labelOf(old), undefined]];
}

function covers({ path, parameters }: Operation, base: string, url: string): boolean {
  const [template, segments] = [`${base}${path}`.split("/"), url.split("/")];
  const fits = (part: string, segment = ""): boolean => {
    const codes = parameters.find(({ name }) => `{${name}}` === part)?.schema.enum;
    return (
      part === segment ||
      (part.startsWith("{") && segment.startsWith("{")) ||
      (Array.isArray(codes) && codes.includes(segment))
    );
  };
  return template.length === segments.length && template.every((part, at) => fits(part, segments[at]));
}

class OperationDiff {
  constructor(
    private readonly old: Operation,
    private readonly current: Operation,
    private readonly schemas: Record<Direction, SchemaDiff>,
    private readonly findings: Findings,
  ) {}

  compare(before: Contract, after: Contract): void {
    this.compareParameters();
    const [oldBody, body] = [this.old.requestBody, this.current.requestBody];
    if (body?.required && !oldBody?.required) this.add("request", "body", "the body is now mandatory");
    if (oldBody && !body) this.add("request", "body", "the body was removed", false);
    if (oldBody && body) this.compareContent("request", oldBody.content, body.content);
    this.compareResponses();
    const accepted = credentialsOf(this.current, after);
    for (const held of credentialsOf(this.old, before)) {
      if (accepted.some((needed) => needed.every((credential) => held.includes(credential)))) continue;
      this.add(
        "request",
        "security",
        `the credentials needed are now ${accepted.map((needed) => needed.join(" and ")).join(", or ")}`,
      );
    }
  }

  private add(direction: Direction, rule: string, text: string, breaks = true): void {
    this.findings.add(
      breaks ? "error" : "warning",
      `${direction} ${rule}`,
      `in ${direction}s, ${text}`,
      labelOf(this.old),
    );
  }

  private compareSchemas(direction: Direction, ...pair: Parameters<SchemaDiff["changes"]>): void {
    for (const { rule, text, breaks } of this.schemas[direction].changes(...pair))
      this.add(direction, rule, text, breaks);
  }

  /** On the wire a parameter is text, so the boolean true and the string "true" are one value. */
  private compareTexts(direction: Direction, old: Parameter, current: Parameter): void {
    const isRetyped = old.schema.type !== current.schema.type;
    const [sent, received] = direction === "request" ? [old, current] : [current, old];
    const read = ({ schema }: Parameter): Schema => {
      if (!isRetyped) return schema;
      if (schema.type === "boolean") return { type: "string", enum: ["true", "false"] };
      if (
        schema !== sent.schema ||
        received.schema.type !== "string" ||
        !/^(?:integer|number)$/.test(String(schema.type))
      )
        return schema;
      return { type: "string", enum: (schema.enum as unknown[] | undefined)?.map(String) };
    };
    this.compareSchemas(direction, read(old), read(current), subjectOf(current));
  }

  private compareParameters(): void {
    const old = new Map(this.old.parameters.map((parameter) => [keyOf(parameter, this.old), parameter]));
    for (const parameter of this.current.parameters) {
      const key = keyOf(parameter, this.current);
      const previous = old.get(key);
      const subject = subjectOf(parameter);
      old.delete(key);
      if (parameter.required && !previous?.required && parameter.in !== "path")
        this.add("request", "parameter", `${subject} is now mandatory`);
      if (!previous) continue;
      this.compareTexts("request", previous, parameter);
      const isStructured = parameter.schema.type === "array" || parameter.schema.type === "object";
      if (isStructured && (previous.style !== parameter.style || previous.explode !== parameter.explode)) {
        this.add("request", "parameter", `${subject} is now written in another style`);
      }
    }
    for (const gone of old.values())
      if (gone.in !== "path") this.add("request", "parameter", `${subjectOf(gone)} was removed`, false);
  }

  private compareResponses(): void {
    const statuses = new Set([...Object.keys(this.old.responses), ...Object.keys(this.current.responses)]);
    for (const status of statuses) {
      const [old, current] = [this.old, this.current].map(
        (side) => side.responses[status] ?? responseFor(side, Number(status.replace("XX", "00"))),
      );
      if (lacksSuccess(this.current, status)) {
        this.add("response", "status", `the status ${status} was removed`);
      } else if (lacksSuccess(this.old, status)) {
        this.add("response", "status", `the status ${status} is new`, false);
      } else if (old && current) {
        this.compareHeaders(old.headers, current.headers);
        this.compareContent("response", old.content, current.content);
      }
    }
  }

  private compareHeaders(old: Parameter[], current: Parameter[]): void {
    for (const previous of old) {
      const header = current.find(({ name }) => name.toLowerCase() === previous.name.toLowerCase());
      const subject = subjectOf(previous);
      if (!header) this.add("response", "header", `${subject} was removed`, previous.required);
      else if (previous.required && !header.required)
        this.add("response", "header", `${subject} is no longer mandatory`);
      if (header) this.compareTexts("response", previous, header);
    }
  }

  private compareContent(
    direction: Direction,
    old: ResponseContract["content"],
    current: ResponseContract["content"],
  ): void {
    for (const [type, schema] of Object.entries(old)) {
      const key = mediaTypeFor(current, type) ?? (type.includes("*") ? Object.keys(current)[0] : undefined);
      if (key === undefined) this.add(direction, "media type", `the media type ${type} was removed`);
      else if (schema) this.compareSchemas(direction, schema, current[key] ?? {}, "body");
    }
  }
}

function lacksSuccess({ responses }: Operation, status: string): boolean {
  const stands = (declared: string): boolean =>
    declared === status || (declared.startsWith("2") && [declared, status].includes("2XX"));
  return status.startsWith("2") && !Object.keys(responses).some(stands);
}

/** A path parameter is known by its segment, counted from the end; a header's name has no case. */
function keyOf({ name, in: place }: Parameter, { path }: Operation): string {
  if (place !== "path") return `${place} ${place === "header" ? name.toLowerCase() : name}`;
  return path.slice(path.indexOf(`{${name}}`)).replace(/\{[^{}]*\}/g, "{}");
}

function subjectOf({ name, in: place }: Parameter): string {
  return `the ${place === "header" || place === "cookie" ? place : `${place} parameter`} ${name}`;
}

/** Each way to be let in, by what is sent, so that renaming a scheme is no change. */
function credentialsOf({ security }: Operation, { securitySchemes }: Contract): string[][] {
  return (security.length > 0 ? security : [{}]).map((requirement) =>
    Object.entries<string[]>(requirement).flatMap(([key, scopes]) => {
      const { type, scheme, in: place, name } = securitySchemes[key] ?? { type: key };
      return [
        [type, scheme, place, name?.toLowerCase()].filter(Boolean).join(" "),
        ...scopes.map((scope) => `scope ${scope}`),
      ];
    }),
  );
}
