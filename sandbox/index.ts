import { getRequestListener, type HttpBindings } from "@hono/node-server";
import type { Behaviour, Sandbox, SandboxDefinition, SandboxOptions, Setup } from "./definition.js";
import { InputError, unknownName } from "./input-error.js";
import { listen, stop } from "./listen.js";
import { difference, isObject, merge } from "./merge.js";
import { Pki } from "./pki/store.js";
import { readProfile } from "./profile.js";
import { DEFAULT_SUITE, loadSandbox } from "./registry.js";

export type { Behaviour, Sandbox, SandboxOptions } from "./definition.js";

const ALL_PERMITS = { authorisePayments: true, wrongCredentials: true, replaceConsents: true, exhaustAllowance: true };

function pick(kind: string, ids: readonly string[], known: readonly Behaviour[]): Behaviour[] {
  return ids.map((id) => {
    const found = known.find((behaviour) => behaviour.id === id);
    if (found) return found;
    throw unknownName(
      kind,
      id,
      known.map((behaviour) => behaviour.id),
    );
  });
}

/** The faults and variations asked for, and the variations that those need. */
function behavioursOf(definition: SandboxDefinition, options: SandboxOptions): Behaviour[] {
  const chosen = new Set([
    ...pick("fault", options.faults ?? [], definition.faults),
    ...pick("variation", options.variations ?? [], definition.variations),
  ]);
  for (const { setup } of chosen) {
    for (const needed of pick("variation", setup?.variations ?? [], definition.variations)) chosen.add(needed);
  }
  return [...chosen];
}

/** Starts a reference server on 127.0.0.1. */
export async function startSandbox(options: SandboxOptions = {}): Promise<Sandbox> {
  const profile = options.profile === undefined ? undefined : await readProfile(options.profile);
  const profileSuite = typeof profile?.content.suite === "string" ? profile.content.suite : undefined;
  const suite = options.suite ?? profileSuite ?? DEFAULT_SUITE;
  const definition = await loadSandbox(suite);
  if (profileSuite !== undefined && profileSuite !== suite) {
    throw new InputError(`The profile ${profile?.reference ?? ""} is for ${profileSuite}, not for ${suite}.`);
  }

  const behaviours = behavioursOf(definition, options);
  const setups: Setup[] = [...behaviours.map(({ setup }) => setup ?? {}), options];
  const dialect = profile?.content[definition.section];
  const settings = merge(definition.defaults, isObject(dialect) ? dialect : {}, ...setups.map((s) => s.settings));
  const tls = setups.some((setup) => setup.tls);

  const pki = new Pki(options.certificateDir);
  const { server, url } = await listen(options.port ?? 0, tls ? pki : undefined);
  const close = async (): Promise<void> => {
    await stop(server);
    await pki.removeTemporaryFiles();
  };

  try {
    const { fetch, target } = await definition.create({
      url,
      active: new Set(behaviours.map(({ id }) => id)),
      settings,
      tls,
      absoluteLinks: setups.some((setup) => setup.absoluteLinks),
      now: options.now ?? (() => new Date()),
      pki,
    });
    // The globals stay as they are, because a sandbox may run inside somebody's own tests.
    const listener = getRequestListener((request, env) => fetch(request, env as HttpBindings), {
      overrideGlobalObjects: false,
    });
    const { latencyMs = 0 } = options;
    server.on("request", (request, response) => {
      if (latencyMs > 0) setTimeout(() => void listener(request, response), latencyMs);
      else void listener(request, response);
    });

    const whole = merge(
      { name: `${suite} sandbox`, suite, baseUrl: url, profile: profile?.reference, permit: ALL_PERMITS },
      tls ? { tls: { ca: await pki.authorityFile(), ...(await pki.files("tpp", "qwac")) } } : {},
      { [definition.section]: settings },
      target,
    );
    return { url, target: { ...difference(whole, profile?.content ?? {}), suite }, close };
  } catch (error) {
    await close();
    throw error;
  }
}
