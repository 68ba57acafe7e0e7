import type { JsonObject } from "../definition.js";
import { merge } from "../merge.js";
import { TEST_TPPS } from "../pki/store.js";
import { TIME_ZONE } from "./basics/calendar.js";
import type { Change } from "./changes/change.js";
import { customerOf } from "./services/sca/customer-script.js";
import { endpointsOf } from "./services/sca/oauth-endpoints.js";
import { DECOUPLED_METHOD, methodsOf } from "./services/sca/steps.js";
import { TPP_HEADER } from "./services/security/identity.js";
import type { Bank } from "./state/bank.js";
import type { Settings } from "./state/settings.js";
import { DEFAULT_TPP } from "./state/tpp.js";

/** Whether the sandbox makes the QSEALs: when signing is demanded or `seal` is set, and no certificate is named. */
export function issuesSeals({ signatures: { required, seal } }: Settings): boolean {
  return (required || seal !== undefined) && !seal?.cert && !seal?.pkcs12;
}

async function identitiesOf({ context: { tls, pki }, settings }: Bank): Promise<JsonObject> {
  const seals = issuesSeals(settings);
  const headers = { [TPP_HEADER]: TEST_TPPS.secondTpp.organizationId };
  if (!tls && !(seals && settings.signatures.required)) return { secondTpp: { headers } };
  const entries = (["secondTpp", "expired", "wrongRole"] as const).map(async (name) => {
    const [qwac, seal] = await Promise.all([
      tls ? pki.files(name, "qwac") : undefined,
      seals ? pki.files(name, "qseal") : undefined,
    ]);
    return [name, { tls: qwac, seal }] as const;
  });
  return Object.fromEntries(await Promise.all(entries));
}

function oauthOf({ context, settings }: Bank): JsonObject | undefined {
  const { oauth } = settings.sca;
  if (!oauth) return undefined;
  const endpoints = endpointsOf(settings);
  const isLinked = oauth.mode === "integrated" && oauth.scaOAuthLink !== "authorisation";
  return {
    clientId: oauth.clientId ?? (context.tls ? undefined : DEFAULT_TPP.id),
    // Paths in place of any URLs, so that the target leads nowhere but here.
    metadataUrl: (oauth.metadataUrl ?? !isLinked) ? endpoints.metadata : undefined,
    authorisationUrl: oauth.authorisationUrl && endpoints.authorisation,
    tokenUrl: oauth.tokenUrl && endpoints.token,
  };
}

/** What a target file needs beyond the settings that the bank was started with. */
export async function targetOf(bank: Bank, changes: readonly Change[]): Promise<JsonObject> {
  const { settings, context } = bank;
  const [identities, seal] = await Promise.all([
    identitiesOf(bank),
    issuesSeals(settings) ? context.pki.files("tpp", "qseal") : undefined,
  ]);
  const hasApp = methodsOf(bank).some((method) => method.authenticationMethodId === DECOUPLED_METHOD);
  const psu = { decoupledMethod: hasApp ? DECOUPLED_METHOD : undefined };
  const berlinGroup = { psu, identities, signatures: { seal }, sca: { oauth: oauthOf(bank) } };
  return merge(
    { timeZone: TIME_ZONE, customer: customerOf(), berlinGroup },
    ...changes.map(({ target }) => target?.(settings)),
  );
}
