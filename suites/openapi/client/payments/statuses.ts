import { wordsOf } from "../../../../generators/banking-fields.js";
import { isObject } from "../../../../harness/input/json.js";
import type { Fate } from "../../../../harness/money/payment.js";
import { type Exchange, isSuccess } from "../../../../harness/transport/exchange.js";

/** `pending` does not say for whom the payment waits, and `success` may be said of the call alone. */
type Meaning = "settled" | "due" | "rejected" | "cancelled" | "waiting" | "pending" | "success";

export interface Status {
  word: string;
  meaning: Meaning;
  fate: Fate;
}

/** Where an answer holds several, the first of these counts. ISO 20022's codes, and the words that APIs use. */
const MEANINGS: [Meaning, Fate, RegExp][] = [
  [
    "settled",
    "settled",
    /^(acsc|accc|accepted (credit )?settlement completed|booked|captured|completed?|done|executed|paid|posted|processed|sent|settled|succeeded)$/,
  ],
  [
    "due",
    "due",
    /^(actc|acwc|acwp|accp|acfc|acsp|part|accepted(?! cancellation).*|initiation completed|approved|authori[sz]ed|confirmed|executing|in (process|progress|transit)|processing|queued|scheduled|submitted)$/,
  ],
  ["rejected", "ended", /^(rjct|(initiation )?failed|declined|denied|error|failure|refused|rejected)$/],
  ["cancelled", "ended", /^(canc|cancell?ed|expired|revoked|voided)$/],
  [
    "waiting",
    "waiting",
    /^(rcvd|patc|received|draft|partially accepted technical.*|(awaiting|pending|needs|requires|waiting for) .*(action|approval|authentication|authori[sz]ation|confirmation|consent|payment method|sca|signature|signing)|(approval|authori[sz]ation|sca) (required|pending))$/,
  ],
  ["pending", "waiting", /^(pdng|(initiation )?pending|created|initiated|new|open|started)$/],
  ["success", "settled", /^(ok|success|successful)$/],
];

const STATUS = /^((transaction|payment|transfer|payout|order|group) )?(status|state)( code)?$/;
/** Under other members lies the status of something else, such as an authorisation. */
const WRAPPER = /^(data|attributes|body|response|result|(credit )?transfer|transaction|payment|payout|order)s?$/;
const XML_STATUS = /<(?:\w+:)?(?:Grp|PmtInf|Tx)Sts>\s*(\w+)/g;

function statusWords(value: unknown, isStatus = false): string[] {
  if (typeof value === "string") return isStatus ? [value] : [];
  if (Array.isArray(value)) return value.flatMap((item) => (isObject(item) ? statusWords(item) : []));
  if (!isObject(value)) return [];
  return Object.entries(value).flatMap(([name, member]) => {
    const words = wordsOf(name);
    if (STATUS.test(words) || (isStatus && /^(code|value)$/.test(words))) return statusWords(member, true);
    return WRAPPER.test(words) ? statusWords(member) : [];
  });
}

/** What a successful answer says has become of a payment, if it says so in a word that is known here. */
export function statusIn(exchange: Exchange): Status | undefined {
  if (!isSuccess(exchange)) return undefined;
  const { json, text = "" } = exchange.response;
  const words = json === undefined ? [...text.matchAll(XML_STATUS)].map(([, code = ""]) => code) : statusWords(json);
  for (const [meaning, fate, sign] of MEANINGS) {
    const word = words.find((one) => sign.test(wordsOf(one)));
    if (word !== undefined) return { word, meaning, fate };
  }
  return undefined;
}
