import type { z } from "zod";
import { InputError } from "../input/errors.js";
import { pointerTo, valueAt } from "../input/json.js";
import { loadKeyPair, readCertificates } from "../transport/key-pair.js";
import type { KeyPairSettings } from "./fields.js";
import { fieldsWithRole } from "./roles.js";
import type { Target } from "./target.js";

/** Reads every certificate and key that a target names, so that a bad file stops a run before its first request. */
export async function checkKeyFiles({ tls, settings }: Target, sectionSchema: z.ZodType): Promise<void> {
  if (tls.ca) readCertificates(tls.ca);
  const client = await loadKeyPair(tls);
  if (client?.chain.length === 0)
    throw new InputError(`${tls.pkcs12 ?? tls.key ?? ""}: tls needs the certificate as well as this key`);
  if (tls.forwardHeader && !client)
    throw new InputError("tls.forwardHeader needs a certificate: set tls.cert and tls.key");

  const groups = [...fieldsWithRole(sectionSchema, settings)]
    .filter(({ role, path }) => role === "path" && ["cert", "key", "pkcs12"].includes(String(path.at(-1))))
    .map(({ path }) =>
      valueAt(
        settings,
        path.slice(0, -1).reduce<string>((at, key) => pointerTo(at, String(key)), ""),
      ),
    );
  for (const group of new Set(groups)) await loadKeyPair(group as KeyPairSettings);
}
