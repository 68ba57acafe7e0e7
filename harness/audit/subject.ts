import { InputError } from "../input/errors.js";
import type { AnySuite, Standard, SuiteDefinition } from "../runner/suite.js";
import { findSuite, loadTarget } from "../target/load.js";
import type { Target, TargetFlags } from "../target/target.js";
import { type Entry, isAnswered } from "./recording.js";
import { isUnder, type Site, type Survey, survey, type Trust } from "./survey.js";

const NO_ADDRESS = "https://not-recorded.example";
const SAMPLE = 2000;

export interface SubjectOptions extends Pick<
  TargetFlags,
  "name" | "suite" | "spec" | "profile" | "baseUrl" | "only" | "skip" | "waivers" | "maskPersonalData"
> {
  /** A target file, or its settings as an object. Neither its key files nor its credentials need be there. */
  target?: string | object;
}

/** What a recording is traffic of, and what it is held to. */
export interface Subject extends Survey {
  target: Target;
  definition: SuiteDefinition;
  suite: AnySuite;
  standard: Standard;
  /** The entries that the API may have answered, by their numbers. */
  candidates: Set<number>;
}

interface Guess {
  definition: SuiteDefinition;
  /** Undefined for a suite that has no contract of its own. */
  sites?: Site[];
}

export async function findSubject(
  suites: readonly SuiteDefinition[],
  entries: readonly Entry[],
  options: SubjectOptions,
  isAllApi = false,
): Promise<Subject> {
  const { target: source, name, suite: named, spec, profile, baseUrl, only, skip, waivers, maskPersonalData } = options;
  const flags = { name, suite: named, spec, profile, baseUrl, only, skip, waivers, maskPersonalData };
  const load = (more: TargetFlags): Promise<Target> =>
    loadTarget(suites, source, { ...flags, ...more }, { baseUrl: NO_ADDRESS });
  const given = await load({});

  const answered = entries.filter(isAnswered);
  const base = new URL(given.baseUrl);
  const atAddress = given.baseUrl === NO_ADDRESS ? [] : answered.filter(({ url }) => isUnder(url, base));
  // A target file may well name the sandbox of the bank whose production traffic was recorded.
  const hasAddress = baseUrl !== undefined || atAddress.length > 0;
  const picked = hasAddress ? atAddress : answered;
  const isNamed = (named ?? source ?? profile) !== undefined;
  const among = isNamed ? [findSuite(suites, given.suite)] : suites;

  const found = await guess(suites, among, picked, isNamed ? "likeliest" : "none");
  const ofFile = given.spec === undefined ? undefined : found.find(({ sites }) => !sites);
  const isVouchedFor = hasAddress || isAllApi;
  const chosen =
    busiest(found) ?? ofFile ?? (isVouchedFor ? busiest(await guess(suites, among, picked, "all")) : undefined);
  const definition = chosen?.definition ?? findSuite(suites, given.suite);

  const address = hasAddress ? given.baseUrl : (chosen?.sites?.[0]?.baseUrl ?? NO_ADDRESS);
  const target = await load({ suite: definition.name, baseUrl: address });
  const suite = await definition.load();
  const standard = await suite.prepare(target);
  const isSure = isNamed || (chosen !== undefined && chosen === ofFile);
  const surveyed = survey(picked, standard, isVouchedFor ? "all" : isSure ? "likeliest" : "none");

  if (!hasAddress) {
    const isNamedByAddress = target.name === new URL(address).hostname;
    target.baseUrl = surveyed.sites.find(({ isApi }) => isApi)?.baseUrl ?? "";
    if (isNamedByAddress) target.name = target.baseUrl ? new URL(target.baseUrl).hostname : "recording";
  }
  const candidates = new Set(picked.map(({ number }) => number));
  return { ...surveyed, target, definition, suite, standard, candidates };
}

/** Tries the standards on a sample, and on everything only where the sample shows none. */
async function guess(
  suites: readonly SuiteDefinition[],
  among: readonly SuiteDefinition[],
  entries: readonly Entry[],
  trust: Trust,
): Promise<Guess[]> {
  const stride = Math.ceil(entries.length / SAMPLE);
  const sample = entries.filter((_, at) => at % stride === 0);
  for (const tried of stride > 1 ? [sample, entries] : [entries]) {
    const guesses: Guess[] = [];
    for (const definition of among) {
      const standard = await bundledStandard(suites, definition);
      const one = { definition, sites: standard && survey(tried, standard, trust).sites.filter(({ isApi }) => isApi) };
      guesses.push(one);
      // No other can win, so no other need be loaded.
      if (callsOf(one) > tried.length / 2) break;
    }
    if (tried === entries || busiest(guesses)) return guesses;
  }
  return [];
}

async function bundledStandard(
  suites: readonly SuiteDefinition[],
  definition: SuiteDefinition,
): Promise<Standard | undefined> {
  const target = await loadTarget(suites, { suite: definition.name, baseUrl: NO_ADDRESS });
  try {
    return await (await definition.load()).prepare(target);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function callsOf({ sites = [] }: Guess): number {
  return sites.reduce((sum, { calls }) => sum + calls, 0);
}

function busiest(guesses: Guess[]): Guess | undefined {
  return guesses.filter((one) => callsOf(one) > 0).sort((a, b) => callsOf(b) - callsOf(a))[0];
}
