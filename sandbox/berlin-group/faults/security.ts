// IG 3, 12 and 13: certificates, signatures and OAuth2.
import type { Table } from "../changes/change.js";
import { INTEGRATED, PRE_STEP, SIGNED, TLS } from "../changes/setups.js";
import {
  drop,
  dropParameter,
  editHeader,
  fail,
  refusedFor,
  refuseIf,
  rename,
  set,
  status,
  swap,
} from "../changes/transforms.js";

export const SECURITY_FAULTS: Table = {
  "client-certificate-optional": {
    description: "A caller with no client certificate is served",
    setup: TLS,
    skips: ["certificate-present:qwac"],
  },
  "expired-certificate-accepted": {
    description: "An expired QWAC is accepted",
    setup: TLS,
    skips: ["certificate-current:qwac"],
  },
  "role-unchecked": { description: "A TPP may use services that its roles do not cover", setup: TLS, skips: ["role"] },
  "account-role-unchecked": {
    description: "Account information is open to a TPP without the role PSP_AI",
    setup: TLS,
    skips: ["role:accounts"],
  },
  "certificate-refusal-as-400": {
    description: "A bad certificate gives 400 with a code that goes with 401",
    setup: TLS,
    afterRefusal: refusedFor(["certificate-present", "certificate-current", "role"], status(400)),
  },

  "signature-optional": {
    description: "Signatures are declared as required, but unsigned requests are served",
    setup: SIGNED,
    skips: ["signature-present"],
  },
  "signature-unchecked": { description: "A signature need not verify", setup: SIGNED, skips: ["signature-verifies"] },
  "digest-unchecked": { description: "Digest is not compared with the body", setup: SIGNED, skips: ["digest-matches"] },
  "digest-optional": {
    description: "A signed request needs no Digest",
    setup: SIGNED,
    skips: ["mandatory:Digest", "signature-headers:digest"],
  },
  "signature-certificate-optional": {
    description: "A signature without its certificate is taken on trust",
    setup: SIGNED,
    skips: ["certificate-present:qseal"],
  },
  "signature-key-id-unchecked": {
    description: "keyId need not name the certificate",
    setup: SIGNED,
    skips: ["signature-key-id"],
  },
  "signature-algorithm-unchecked": {
    description: "A signature may name any algorithm, SHA-1 included",
    setup: SIGNED,
    skips: ["signature-algorithm"],
  },
  "signed-headers-unchecked": {
    description: "A signature need not cover Digest and X-Request-ID",
    setup: SIGNED,
    skips: ["signature-headers"],
  },
  "expired-seal-accepted": {
    description: "An expired QSEAL is accepted",
    setup: SIGNED,
    skips: ["certificate-current:qseal"],
  },
  "sha512-refused": {
    description: "A SHA-512 digest is refused",
    setup: SIGNED,
    before: refuseIf((call) => /^SHA-512/i.test(call.header("Digest") ?? ""), "digest-matches"),
  },
  "bad-signature-crashes": {
    description: "A signature that does not verify gives 500",
    setup: SIGNED,
    afterRefusal: refusedFor(["signature-verifies"], fail(500)),
  },

  "pre-step-token-optional": {
    description: "The API is served without the pre-step's token",
    setup: PRE_STEP,
    skips: ["token-present"],
  },
  "pre-step-token-unchecked": {
    description: "Any bearer token passes for the pre-step's",
    setup: PRE_STEP,
    skips: ["token-known"],
  },
  "missing-token-code-private": {
    description: "A missing token gives UNAUTHORIZED, which the bank has not declared",
    setup: PRE_STEP,
    afterRefusal: refusedFor(["token-present"], fail(401, "UNAUTHORIZED")),
  },
  "early-token-accepted": {
    description: "A token sent before SCA is accepted, though the bank declares that it is refused",
    setup: { settings: { sca: { oauth: { mode: "integrated", earlyTokenStatus: 403 } } } },
    skips: ["token-not-early"],
  },
  "sca-oauth-link-missing": {
    description: "The integrated approach gives scaRedirect in place of scaOAuth",
    setup: INTEGRATED,
    after: rename("_links.scaOAuth", "scaRedirect"),
  },
  "sca-oauth-link-not-metadata": {
    description: "scaOAuth leads to the authorisation endpoint, not the metadata",
    setup: INTEGRATED,
    after: swap("_links.scaOAuth.href", /\/\.well-known.*/, "/oauth/authorise"),
  },
  "sca-approach-oauth": {
    description: "ASPSP-SCA-Approach says OAUTH, not REDIRECT",
    setup: INTEGRATED,
    after: editHeader("ASPSP-SCA-Approach", (value) => value.replace("REDIRECT", "OAUTH")),
  },
  "oauth-metadata-incomplete": {
    description: "The server metadata has no issuer or response types",
    setup: INTEGRATED,
    on: ["oauthMetadata"],
    after: drop("issuer|response_types_supported"),
  },
  "oauth-state-dropped": {
    description: "The customer comes back with a code but no state",
    setup: INTEGRATED,
    on: ["oauthLogin"],
    after: dropParameter("state"),
  },
  "oauth-redirect-unchecked": {
    description: "The code is sent to any redirect_uri",
    setup: INTEGRATED,
    skips: ["redirect-registered"],
  },
  "pkce-optional": {
    description: "An authorisation request needs no code_challenge",
    setup: INTEGRATED,
    skips: ["oauth-parameter:code_challenge"],
  },
  "pkce-unchecked": { description: "The code verifier is not checked", setup: INTEGRATED, skips: ["pkce"] },
  "code-reusable": {
    description: "An authorisation code can be redeemed twice",
    setup: INTEGRATED,
    skips: ["code-unused"],
  },
  "token-redirect-unchecked": {
    description: "The token request may name another redirect_uri",
    setup: INTEGRATED,
    skips: ["code-redirect"],
  },
  "token-client-unchecked": {
    description: "The token endpoint serves callers with no certificate, or another TPP's",
    setup: { ...INTEGRATED, ...TLS },
    skips: ["client"],
  },
  "token-scope-missing": {
    description: "The token response has no scope",
    setup: INTEGRATED,
    on: ["oauthToken"],
    after: drop("scope"),
  },
  "token-type-wrong": {
    description: "The token response has the token_type JWT",
    setup: INTEGRATED,
    on: ["oauthToken"],
    after: set("token_type", "JWT"),
  },
  "refresh-refused": {
    description: "Refresh tokens are issued, but never accepted",
    setup: INTEGRATED,
    on: ["oauthToken"],
    before: refuseIf(({ raw }) => raw.includes("grant_type=refresh_token"), "grant-known"),
  },
  "consent-token-optional": {
    description: "Accounts are served without the token of the consent's authorisation",
    setup: INTEGRATED,
    skips: ["token-present"],
  },
  "consent-token-unchecked": {
    description: "Any bearer token passes for the consent's",
    setup: INTEGRATED,
    skips: ["token-known"],
  },
  "token-scope-unchecked": {
    description: "The token of one resource opens another",
    setup: INTEGRATED,
    skips: ["token-scope"],
  },
};
