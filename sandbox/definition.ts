import type { HttpBindings } from "@hono/node-server";
import type { Pki } from "./pki/store.js";

export type JsonObject = Record<string, unknown>;

/** The options that decide how a sandbox behaves. */
export interface Setup {
  /** Deep-merged over the suite's section of the target; the server behaves as the result declares. */
  settings?: JsonObject;
  /** Serve HTTPS and demand a client certificate. */
  tls?: boolean;
  absoluteLinks?: boolean;
  /** Legal but surprising behaviours, by id. */
  variations?: readonly string[];
}

export interface SandboxOptions extends Setup {
  /** By default the profile's, or else berlin-group. */
  suite?: string;
  /** 0, the default, picks a free one. */
  port?: number;
  /** Bugs to switch on, by id. */
  faults?: readonly string[];
  /** The name of a bundled dialect, or the path of a file. */
  profile?: string;
  /** Holds every answer back by this long. */
  latencyMs?: number;
  /** The server's clock. */
  now?: () => Date;
  /** Where generated certificates go; by default a temporary folder that `close` removes. */
  certificateDir?: string;
}

/** A fault or a variation. */
export interface Behaviour {
  id: string;
  description: string;
  /** What it needs in order to show; applied whenever it is switched on. */
  setup?: Setup;
}

export interface SandboxContext {
  /** The server's origin, with no slash at the end. */
  url: string;
  /** The ids of the faults and variations that are switched on. */
  active: ReadonlySet<string>;
  /** The suite's section: the defaults, then the profile, the setups and the caller's settings.
   * What it holds once the server is created goes into the target. */
  settings: JsonObject;
  tls: boolean;
  absoluteLinks: boolean;
  now: () => Date;
  /** Test certificates, made on first use. */
  pki: Pki;
}

export interface SandboxServer {
  /** A Hono app's `fetch`. */
  fetch: (request: Request, env: HttpBindings) => Response | Promise<Response>;
  /** Deep-merged over `suite`, `baseUrl`, `tls` and the suite's section, to complete the target. */
  target: JsonObject;
}

export interface SandboxDefinition {
  /** The key of the suite's section in a target file, such as `berlinGroup`. */
  section: string;
  defaults: JsonObject;
  faults: readonly Behaviour[];
  variations: readonly Behaviour[];
  create(context: SandboxContext): SandboxServer | Promise<SandboxServer>;
}

export interface Sandbox {
  url: string;
  /** A complete target file for this server. */
  target: JsonObject;
  close(): Promise<void>;
}
