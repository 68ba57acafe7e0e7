import type { SuiteDefinition } from "../harness/runner/suite.js";
import { berlinGroup } from "./berlin-group/definition.js";
import { eps } from "./eps/definition.js";
import { obc } from "./obc/definition.js";
import { openapi } from "./openapi/definition.js";

/** The first is the default. */
export const SUITES: readonly SuiteDefinition[] = [
  // One line for each standard.
  berlinGroup,
  obc,
  eps,
  openapi,
];
