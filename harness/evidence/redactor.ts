import type { SuiteDefinition } from "../runner/suite.js";
import type { Target } from "../target/target.js";
import type { Message } from "../transport/exchange.js";
import { PersonalData } from "./personal-data.js";
import { Secrets } from "./secrets.js";

/** The one gate between what a run knows and what it writes or prints. */
export class Redactor {
  readonly secrets: Secrets;
  readonly #personal: PersonalData | undefined;

  constructor(target: Pick<Target, "secrets" | "maskPersonalData">, suite: SuiteDefinition) {
    this.secrets = new Secrets(target.secrets, suite.secretFields);
    this.#personal = target.maskPersonalData ? new PersonalData(suite.personalFields) : undefined;
  }

  get masksPersonalData(): boolean {
    return this.#personal !== undefined;
  }

  text(text: string): string {
    const masked = this.secrets.mask(text);
    return this.#personal?.maskProse(masked) ?? masked;
  }

  /** What identifies a finding or a header: a message, a pointer or a name. */
  label(text: string): string {
    const masked = this.secrets.maskLabel(text);
    return this.#personal?.maskText(masked) ?? masked;
  }

  /** A value that a finding quotes from the body at `pointer`. */
  quoted(text: string, pointer: string | undefined): string {
    const masked = this.secrets.mask(text);
    return this.#personal?.maskQuoted(masked, pointer) ?? masked;
  }

  url(url: string): string {
    const masked = this.secrets.mask(url.replace(/^(\w+:\/\/)[^/@]*@/, "$1"));
    return this.#personal?.maskUrl(masked) ?? masked;
  }

  header(name: string, value: string): string {
    const masked = this.secrets.maskHeader(name, value);
    return this.#personal?.maskNamed(name, masked) ?? masked;
  }

  body({ text, json, flaws }: Message): string | undefined {
    if (!text) return text;
    if (!this.#personal) return (flaws.includes("byte-order-mark") ? "\uFEFF" : "") + this.secrets.mask(text, true);
    // A body that is not JSON, such as a camt statement, is personal throughout and is left out.
    if (json === undefined) return undefined;
    // Secrets go first: one that is blurred in part could no longer be found.
    return this.#personal.maskBody(JSON.parse(this.secrets.mask(text, true)));
  }
}
