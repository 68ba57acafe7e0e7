import { block } from "../../../harness/runner/expect.js";
import type { Context } from "../chapters.js";
import type { Blueprint } from "./blueprint.js";
import { needsCredentials } from "./credentials.js";

const PROBES = 3;

/** Tries a few reads, since one token need not open every operation. */
export async function preflight({ api, send, target }: Context): Promise<void> {
  const all = api.blueprints.filter(({ operation }) => operation.method === "GET");
  const secured = all.filter(({ operation }) => needsCredentials(operation));
  // A read that declares credentials and needs no id says most about them.
  const ids = (blueprint: Blueprint): number => api.feeds.of(blueprint).length;
  const reads = (secured.length > 0 ? secured : all).sort((a, b) => ids(a) - ids(b));
  let refusals = 0;
  for (const blueprint of reads.slice(0, PROBES)) {
    const draft = blueprint.plain("minimal");
    if (!draft) continue;
    if ((await api.caller.send(blueprint, draft)).response.status !== 401) return;
    refusals += 1;
  }
  if (refusals === 0) await send({ method: "HEAD", url: "/", manualRedirect: true });
  else
    block(
      `${new URL(target.baseUrl).origin} refuses the credentials (401); check openapi.credentials and headers in the target file.`,
    );
}
