import type { SandboxDefinition } from "./definition.js";
import { unknownName } from "./input-error.js";

const SANDBOXES: Record<string, () => Promise<SandboxDefinition>> = {
  "berlin-group": async () => (await import("./berlin-group/index.js")).berlinGroupSandbox,
  obc: async () => (await import("./obc/index.js")).obcSandbox,
  eps: async () => (await import("./eps/index.js")).epsSandbox,
  openapi: async () => (await import("./openapi/index.js")).openapiSandbox,
};

export const DEFAULT_SUITE = "berlin-group";

export function sandboxNames(): string[] {
  return Object.keys(SANDBOXES);
}

export async function loadSandbox(suite: string): Promise<SandboxDefinition> {
  const load = Object.hasOwn(SANDBOXES, suite) ? SANDBOXES[suite] : undefined;
  if (!load) throw unknownName("sandbox", suite, sandboxNames());
  return load();
}
