import type { JsonObject, SandboxContext, SandboxDefinition } from "../definition.js";
import { isObject } from "../merge.js";
import { type AppOptions, createApp } from "./app.js";
import { BANKS, banksOf, declared } from "./banks.js";
import { FAULTS, VARIATIONS } from "./behaviours.js";
import { callerKeys, signatureCheck } from "./oauth1.js";
import { Store, type World } from "./world.js";

const REDIRECT_URI = "https://tpp.example/callback";
const CONSUMER_KEY = "sandbox-consumer!0bc0";

/** The gateway's check with the settings that get a caller past it, where signatures are asked for. */
async function signing(
  { settings, pki, now }: SandboxContext,
  { on }: World,
): Promise<{ checkSignature?: AppOptions["checkSignature"]; oauth1?: JsonObject }> {
  if (!on("oauth1") && !settings.oauth1) return {};
  const given = isObject(settings.oauth1) ? settings.oauth1.consumerKey : undefined;
  const consumerKey = typeof given === "string" ? given : CONSUMER_KEY;
  const { publicKey, privateKey } = await callerKeys();
  const key = await pki.write("obc-signing.key", privateKey.export({ type: "pkcs8", format: "pem" }));
  return { checkSignature: signatureCheck({ consumerKey, publicKey, now, on }), oauth1: { consumerKey, key } };
}

export const obcSandbox: SandboxDefinition = {
  section: "obc",
  defaults: {
    redirectUri: REDIRECT_URI,
    unregisteredRedirectUri: "https://tpp.example/not-registered",
    refunds: false,
    banks: BANKS.map(declared),
  },
  faults: FAULTS,
  variations: VARIATIONS,
  async create(context) {
    const { url, active, settings, now } = context;
    const world: World = {
      url,
      on: (behaviour) => active.has(behaviour),
      today: () => now().toISOString().slice(0, 10),
      banks: banksOf(settings),
      redirectUri: typeof settings.redirectUri === "string" ? settings.redirectUri : REDIRECT_URI,
      refunds: settings.refunds === true,
      consentsByState: new Store(),
      consentsByRequestId: new Store(),
      endToEndIds: new Store(),
      payments: new Store(),
      paymentsById: new Store(),
    };
    const { checkSignature, oauth1 } = await signing(context, world);
    const app = createApp(world, { checkSignature, isPrepared: settings.preparedAnswers === true });
    const customer = { http: [{ method: "POST", url: "{{link}}", form: { decision: "{{decision}}" } }] };
    return { fetch: app.fetch, target: { customer, obc: { oauth1 } } };
  },
};
