import type { Contract, SecurityScheme } from "../../harness/contract/types.js";
import { InputError } from "../../harness/input/errors.js";
import { env } from "../../harness/target/draft-yaml.js";
import type { Drafter } from "../../harness/target/drafter.js";

function kindOf({ type, scheme, name = "", in: place = "header" }: SecurityScheme): string {
  if (type === "apiKey") return `The API key, sent in the ${place} ${name}.`.replace(/\s+/g, " ");
  return scheme === "basic" ? "As user:password." : "An access token.";
}

function schemesInUse({ securitySchemes, operations }: Contract): [string, SecurityScheme][] {
  const used = new Set(operations.flatMap(({ security }) => security.flatMap(Object.keys)));
  return Object.entries(securitySchemes).filter(([name]) => used.has(name));
}

export const drafter: Drafter = {
  recognises: () => true,
  draft(file) {
    if (!file) throw new InputError("The openapi suite needs the API's own OpenAPI file. Pass it with --spec.");
    const all = schemesInUse(file.contract);
    const schemes = all.filter(([, { type }]) => type !== "mutualTLS");
    const deletion = file.contract.operations.find(({ method }) => method === "DELETE");
    return {
      set: { openapi: { currency: "EUR" } },
      suggested: {
        openapi: {
          credentials: Object.fromEntries(schemes.map(([name]) => [name, env(`API_${name}`)])),
          parameters: { accountId: "an-account-that-exists" },
          members: { "debtorAccount.iban": "DE02120300000000202051" },
          exclude: deletion && [deletion.id],
        },
      },
      notes: Object.fromEntries(schemes.map(([name, scheme]) => [`openapi.credentials.${name}`, kindOf(scheme)])),
      toDo: [
        ...(schemes.length > 0 ? ["Give the credentials under openapi.credentials."] : []),
        ...(all.length > schemes.length ? ["Give the client certificate under tls."] : []),
      ],
    };
  },
};
