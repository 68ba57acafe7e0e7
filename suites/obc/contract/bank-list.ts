import { listAt, textAt } from "../../../harness/input/json.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import { type Profile, profileNamed } from "./profiles.js";

export interface Listed {
  id: string;
  name: string | undefined;
  country: string | undefined;
  profile: Profile | undefined;
  takesPayments: boolean;
}

export function listedIn({ response }: Exchange): Listed[] {
  return listAt(response.json, "/aspsps").flatMap((bank) => {
    const id = textAt(bank, "/id");
    if (id === undefined) return [];
    const services = listAt(bank, "/aspspServices");
    return {
      id,
      name: textAt(bank, "/name"),
      country: textAt(bank, "/country"),
      profile: profileNamed(textAt(bank, "/profile")),
      takesPayments: services.length === 0 || services.includes("PIS"),
    };
  });
}

export function sameId(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}
