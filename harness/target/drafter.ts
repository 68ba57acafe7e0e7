import type { Contract } from "../contract/types.js";
import type { Draft } from "./draft-yaml.js";

/** An OpenAPI file, as far as a draft needs it. */
export interface ApiFile {
  contract: Contract;
  description: string;
  /** Never called: they are only shown to the user. */
  servers: string[];
}

export interface SuiteDraft extends Draft {
  /** What the user has to add before a run can say much. */
  toDo: string[];
}

/** How a suite starts a target file. */
export interface Drafter {
  recognises(file: ApiFile): boolean | Promise<boolean>;
  draft(file: ApiFile | undefined): SuiteDraft | Promise<SuiteDraft>;
}
