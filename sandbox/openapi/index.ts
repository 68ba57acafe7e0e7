import type { SandboxDefinition } from "../definition.js";
import { specFile } from "../profile.js";
import { createApp, type Credentials } from "./app.js";
import { FAULTS } from "./faults.js";

export const openapiSandbox: SandboxDefinition = {
  section: "openapi",
  defaults: { credentials: { token: "sandbox-bearer-0001", apiKey: "sandbox-key-0001" } },
  faults: FAULTS,
  variations: [],
  create: ({ settings, active }) => ({
    fetch: createApp(settings.credentials as Credentials, (fault) => active.has(fault)).fetch,
    target: { spec: specFile("openapi/transfers.yaml") },
  }),
};
