import { randomUUID, X509Certificate } from "node:crypto";
import type { Behaviour, SandboxContext, SandboxDefinition, SandboxServer } from "../definition.js";
import { localDate } from "./basics/calendar.js";
import type { Change, Table } from "./changes/change.js";
import { FAULTS } from "./faults/index.js";
import { createApp } from "./routes/app.js";
import { globalRights } from "./services/accounts/terms.js";
import { Bank } from "./state/bank.js";
import { Consent } from "./state/consent.js";
import { FundsConsent } from "./state/funds-consent.js";
import { DEFAULTS, readSettings } from "./state/settings.js";
import { DEFAULT_TPP } from "./state/tpp.js";
import { issuesSeals, targetOf } from "./target.js";
import { CONDUCT_VARIATIONS } from "./variations/conduct.js";
import { RESPONSE_VARIATIONS } from "./variations/responses.js";

function named(tables: readonly Table[]): (Behaviour & Change)[] {
  return tables.flatMap((table) => Object.entries(table).map(([name, change]) => ({ id: `bg.${name}`, ...change })));
}

const faults = named(FAULTS);
const variations = named([CONDUCT_VARIATIONS, RESPONSE_VARIATIONS]);

/** Sets up the consents and the token that the settings say were given beforehand. */
function grantBeforehand(bank: Bank): void {
  const { testData, funds, sca, psu } = bank.settings;
  const given = [];
  if (testData.consentId !== undefined) {
    const access = { allPsd2: "allAccounts" };
    const lasting = { recurring: true, validUntil: "9999-12-31", frequencyPerDay: 4 };
    const terms = { model: "global", access, grantedAccess: access, rights: globalRights(bank), ...lasting } as const;
    const today = localDate(bank.context.now());
    given.push(new Consent(DEFAULT_TPP.id, bank.path("/consents"), [psu], terms, today, testData.consentId));
  }
  if (funds.consent === "given") {
    funds.consentId ??= randomUUID();
    given.push(new FundsConsent(DEFAULT_TPP.id, bank.fundsConsentsPath, [psu], {}, funds.consentId));
  }
  for (const consent of given) {
    consent.status = "valid";
    bank.resources.keep(consent.id, consent);
  }
  if (sca.oauth?.accessToken) bank.accessTokens.keep(sca.oauth.accessToken, { scope: "psd2", expiresAt: Infinity });
}

async function create(context: SandboxContext): Promise<SandboxServer> {
  // Variations come first, as they are how the bank works and a fault is a bug in that.
  const changes = [...variations, ...faults].filter(({ id }) => context.active.has(id));
  const bank = new Bank(context, readSettings(context.settings), changes);
  grantBeforehand(bank);
  const seals = issuesSeals(bank.settings);
  if (context.tls || seals) {
    const issuer = new X509Certificate(await context.pki.authority());
    bank.issuers = { qwac: context.tls ? issuer : undefined, qseal: seals ? issuer : undefined };
  }
  return { fetch: createApp(bank, changes).fetch, target: await targetOf(bank, changes) };
}

export const berlinGroupSandbox: SandboxDefinition = {
  section: "berlinGroup",
  defaults: DEFAULTS,
  faults,
  variations,
  create,
};
