import { Hono } from "hono";
import type { SandboxDefinition } from "../definition.js";

export const berlinGroupSandbox: SandboxDefinition = {
  section: "berlinGroup",
  defaults: {},
  faults: [],
  variations: [],
  create: () => ({ fetch: new Hono().fetch, target: {} }),
};
