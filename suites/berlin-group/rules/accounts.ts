import type Big from "big.js";
import { isObject, listAt, textAt, valueAt } from "../../../harness/input/json.js";
import type { Problem } from "../../../harness/runner/outcome.js";
import { Recent } from "../../../harness/runner/recent.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import { inChapter } from "../chapters.js";
import { toDecimal } from "../contract/amounts.js";
import { succeeded } from "../contract/operations.js";

const { rule } = inChapter("Accounts");

/** The accounts that a response describes, each with its pointer. */
export function accountDetailsIn(exchange: Exchange): [pointer: string, details: unknown][] | undefined {
  const { json } = exchange.response;
  if (json === undefined || !succeeded(exchange, "getAccountList", "readAccountDetails")) return undefined;
  const one = valueAt(json, "/account");
  return isObject(one)
    ? [["/account", one]]
    : listAt(json, "/accounts").map((details, index) => [`/accounts/${index}`, details]);
}

function balanceOf(json: unknown, types: RegExp): { amount: Big; pointer: string; saysLimit: boolean } | undefined {
  const balances = listAt(json, "/balances");
  const index = balances.findIndex((balance) => types.test(textAt(balance, "/balanceType") ?? ""));
  const amount = toDecimal(textAt(balances[index], "/balanceAmount/amount") ?? "");
  const saysLimit = valueAt(balances[index], "/creditLimitIncluded") !== undefined;
  return amount && { amount, pointer: `/balances/${index}`, saysLimit };
}

export const accountRules = [
  rule({
    id: "bg.accounts.identifier",
    level: "must",
    source: "IG 14.19",
    title: "Each account has an IBAN, a BBAN or another identifier",
    judge: (exchange) =>
      accountDetailsIn(exchange)?.flatMap(([pointer, details]): Problem[] => {
        const isIdentified = ["iban", "bban", "msisdn", "pan", "maskedPan", "other"].some((name) =>
          valueAt(details, `/${name}`),
        );
        return isIdentified ? [] : [{ message: "An account has no identifier", pointer }];
      }),
  }),

  rule({
    id: "bg.accounts.stable-id",
    level: "must",
    source: "IG 6.5.2",
    title: "An account keeps its resourceId for the life of a consent, and shares it with no other",
    remember: () => new Recent<{ id: string; entry: number }>(),
    judge(exchange, _, seen) {
      const accounts = accountDetailsIn(exchange)?.map(([pointer, details]) => ({
        pointer: `${pointer}/resourceId`,
        id: textAt(details, "/resourceId"),
        // One IBAN can have sub-accounts.
        key: ["/iban", "/bban", "/currency", "/cashAccountType", "/product"]
          .map((at) => textAt(details, at) ?? "")
          .join(),
      }));
      const consent = exchange.request.headers["consent-id"];
      const lastWithKey = new Map(accounts?.map((account) => [account.key, account]));
      const ambiguous = new Set(
        accounts?.filter((account) => lastWithKey.get(account.key) !== account).map(({ key }) => key),
      );
      const ids = new Set<string>();
      return accounts?.flatMap(({ pointer, id, key }): Problem[] => {
        if (id === undefined) return [];
        if (ids.has(id)) return [{ message: "Two accounts share a resourceId", pointer, kind: "shared", actual: id }];
        ids.add(id);
        if (consent === undefined || ambiguous.has(key)) return [];
        const before = seen.get(`${consent} ${key}`);
        seen.set(`${consent} ${key}`, { id, entry: exchange.entry });
        if (!before || before.id === id) return [];
        return [
          {
            message: "An account's resourceId changes under one consent",
            pointer,
            kind: "changed",
            expected: before.id,
            actual: id,
            related: [before.entry],
          },
        ];
      });
    },
  }),

  rule({
    id: "bg.accounts.credit-limit",
    level: "may",
    source: "IG 14.21, 14.22",
    title: "An available balance above the booked one says whether it includes a credit limit",
    judge(exchange) {
      const { json } = exchange.response;
      const available = succeeded(exchange, "getBalances") ? balanceOf(json, /^interimAvailable$/) : undefined;
      const booked = available && (balanceOf(json, /^(expected|interimBooked)$/) ?? balanceOf(json, /^closingBooked$/));
      if (!available || !booked) return undefined;
      const isUnclear = available.amount.gt(booked.amount) && !available.saysLimit;
      return isUnclear
        ? [
            {
              message: "The available balance exceeds the booked one, and creditLimitIncluded is not given",
              pointer: available.pointer,
            },
          ]
        : [];
    },
  }),
];
