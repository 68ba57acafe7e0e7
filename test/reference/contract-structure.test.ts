import { expect } from "chai";
import { loadContract } from "../../harness/contract/load.js";
import { shapesOf } from "../../harness/contract/review/shape.js";
import { packageFile } from "../../harness/package.js";
import { loadBerlinGroupContract } from "../../suites/berlin-group/contract/load.js";

/** Each difference has to match a reason, and each reason a difference. `+` is ours alone, `-` the official file's. */
const REASONS: [RegExp, string][] = [
  [/^\+.*\.href required/, "IG 14.7: a link needs its href"],
  [/^\+201 header.Location required/, "IG 5.3.1, 6.3.1.1, 8.1: Location is mandatory"],
  [/^\+.*(chosenScaMethod|scaMethods\[\])\.name required/, "IG 14.8: an SCA method needs its name"],
  [/^\+request body @create(Consent|SigningBasket)$/, "IG 6.3.1.1, 8.1: these calls need a body"],
  [/^\+request json maxProperties=0 @(start|update)/, "the empty alternative must not swallow the others"],
  [/(Location|json\.type) format=(url|uri|uri-reference) /, "a reference may be relative"],
  [/^\+request header.PSU-IP-Address format=ipv6/, "a PSU may be on IPv6"],
  [/PSU-Geo-Location pattern/, "IG 14.31 does not fix the number of decimals"],
  [/(dayOfExecution|monthsOfExecution\[\]) (codes|pattern|maxLength)/, "IG 5.3.4, 14.26: one or two digits"],
  [/(consentStatus|authenticationType|payment-product) (codes|minLength)/, "IG 14.14, 14.9, 5.3.1: open lists"],
  [/purposeCode (codes|pattern)/, "IG 14.34: an external list, which grows"],
  [/^-.*\.code codes=/, "a rule judges message codes against IG 14.11"],
  [/^-.*usage maxLength=4/, "the code list says as much"],
  [/^-.*(imageLink format|contractIdentification maxLength)/, "IG 14.10, 14.29: plain strings"],
  [/^-200 json\.(payments|consents) minItems=1 @getSigningBasket$/, "IG 8.2 sets no minimum"],
  [/^-200 json.debtorAccount required @getPaymentInformation/, "IG 5.5, 11.1: due once the payment is accepted"],
  [
    /^-.*_links\.(download|transactionDetails)( required)? /,
    "IG 6.5.4, 14.24 admit these links, and do not demand them",
  ],
  [/^-200 json.transactionsDetails(.transactionDetails)? required/, "IG 6.5.5: optional, and on one level"],
  [/^\+200 json.transactionsDetails\.\w+ @/, "IG 6.5.5: a transaction's members on the first level"],
  [
    /entryDetails\[\].remittanceInformationStructured(.reference required| type=string| maxLength)/,
    "text, as in a transaction, or an object",
  ],
  [/^-request json(.payments\[\])?.creditorAgentName @/, "IG 11.1: not a core member; it is among paymentExtensions"],
  [
    /^\+200 json(.payments\[\])?\.\w+ @getPaymentInformation/,
    "IG 11.1: extensions are checked where a bank returns them",
  ],
  [/^-200 json.tppMessage @/, "a misspelling of tppMessages"],
  [/^\+20\d json\.tppMessages @/, "IG 4.13: any answer may carry messages"],
  [
    /^\+20[01] json\.\w+ @(start|update|get\w+ScaStatus)/,
    "the answers of an authorisation share their optional members",
  ],
  [/^\+200 json.psuMessage maxLength=512 @update/, "IG 7.6.4: Max512Text after a confirmation"],
  [
    /^\+20\d json\.(currencyConversionFees|psuMessage) @(initiate|cancel)Payment/,
    "optional members that like answers have",
  ],
  [/^\+.*\.(ownerNames|psuName) @/, "optional members of 1.3.12"],
  [/^\+4\d\d (problem\+)?json @/, "IG 4.13: each status with a message code may have either body"],
  [/^-[45]\d\d header.(Location|X-Request-ID)/, "IG 4.13 lists no headers for errors"],
  [/^-200 header.Location @checkAvailabilityOfFunds/, "IG 10.2: nothing is created"],
  [/^-request header.Authorization @checkAvailabilityOfFunds/, "it is the security scheme"],
  [/^\+request header.(Consent-ID|PSU-[\w-]+) @checkAvailabilityOfFunds/, "IG 10.2, 4.8: optional headers"],
];

/** Spellings of one pattern. */
const plain = (pattern) =>
  pattern
    .replace(/^\^|\$$/g, "")
    .replace(/\{(\d+),\1\}/g, "{$1}")
    .replace("{0,1}", "?")
    .replaceAll("\\-", "-");

/** Every fact of a schema as a line of text. Alternatives are pooled, and a member is mandatory if all demand it. */
function addFacts(facts, schemas, place) {
  const shapes = shapesOf(schemas);
  for (const { parts, types, codes, members, required, items, others } of shapes) {
    if (types) facts.add(`${place} type=${types}`);
    if (codes) facts.add(`${place} codes=${codes.toSorted()}`);
    for (const part of parts) {
      for (const key of Object.keys(part).filter((name) => /^(min|max|format$|pattern$)/.test(name))) {
        facts.add(`${place} ${key}=${key === "pattern" ? plain(part[key]) : part[key]}`);
      }
    }
    for (const name of required)
      if (shapes.every((shape) => shape.required.has(name))) facts.add(`${place}.${name} required`);
    for (const [name, member] of members) addFacts(facts, member, `${place}.${place.endsWith("._links") ? "*" : name}`);
    if (items.length > 0) addFacts(facts, items, `${place}[]`);
    if (others.length > 0) addFacts(facts, others, `${place}.*`);
  }
}

function factsOf({ method, path, parameters, requestBody, responses }) {
  const facts = new Set([`${method} ${path}`]);
  const addParameters = (list, place) => {
    for (const { name, in: where, required, schema } of list) {
      if (required) facts.add(`${place} ${where}.${name} required`);
      addFacts(facts, [schema], `${place} ${where}.${name}`);
    }
  };
  const addContent = (content, place) => {
    for (const [type, schema] of Object.entries(content)) addFacts(facts, [schema], `${place} ${type.split("/")[1]}`);
  };
  addParameters(parameters, "request");
  if (requestBody?.required) facts.add("request body required");
  addContent(requestBody?.content ?? {}, "request");
  for (const [status, { headers, content }] of Object.entries(responses)) {
    facts.add(`status ${status}`);
    addParameters(headers, status);
    addContent(content, status);
  }
  return facts;
}

/** The facts that the other side lacks. A member that it lacks altogether is named once, without its details. */
function onlyIn(facts, other, sign) {
  const placeOf = (fact) => fact.split(" ", 2).join(" ");
  const known = new Set([...other].map(placeOf));
  const differences = [...facts]
    .filter((fact) => !other.has(fact))
    .map((fact) => {
      const ancestors = [...placeOf(fact).matchAll(/(?<!header|query|path)\.|\[|$/g)].map(({ index }) =>
        fact.slice(0, index),
      );
      return sign + (ancestors.find((place) => !known.has(place)) ?? fact);
    });
  return new Set(differences);
}

describe("our Berlin Group contract beside the official 1.3.11 file", () => {
  let ours, official;
  before(async () => {
    ours = await loadBerlinGroupContract("1.3.11");
    official = await loadContract(
      packageFile("../shared/reference/berlin-group/openapi/psd2-api-1.3.11-2021-10-01.yaml"),
    );
  });

  it("has its 38 operations, and adds only the extended services", () => {
    const ids = official.operations.map(({ id }) => id);
    const added = ours.operations.filter(({ id }) => !ids.includes(id));
    expect([ids.length, ours.operations.length - added.length]).to.eql([38, 38]);
    for (const { path } of added) expect(path).to.match(/trusted-beneficiaries|confirmation-of-funds/);
  });

  it("differs only for the listed reasons", () => {
    const differences = official.operations.flatMap((operation) => {
      const [theirs, mine] = [factsOf(operation), factsOf(ours.operations.find(({ id }) => id === operation.id))];
      return [...onlyIn(mine, theirs, "+"), ...onlyIn(theirs, mine, "-")].map((fact) => `${fact} @${operation.id}`);
    });
    const unexplained = differences.filter((difference) => !REASONS.some(([pattern]) => pattern.test(difference)));
    expect(unexplained.slice(0, 20)).to.eql([]);
    expect(REASONS.filter(([pattern]) => !differences.some((difference) => pattern.test(difference)))).to.eql([]);
  });
});
