import type { Contract } from "../contract/types.js";
import { type ContractJudge, judgeBody, judgeHeaders, judgeMediaType, judgeStatus } from "./contract-rules.js";
import type { Rule } from "./requirement.js";

const ASPECTS: [id: string, title: string, judge: ContractJudge][] = [
  ["status", "Each status is one that the target's own OpenAPI file lists", judgeStatus],
  ["media-type", "Each media type is one that the target's own OpenAPI file lists", judgeMediaType],
  ["response-headers", "Response headers match the target's own OpenAPI file", judgeHeaders],
  ["response-body", "Response bodies match the target's own OpenAPI file", judgeBody],
];

/** Beside a standard's rules, these hold the target to the file given with `--spec`. Ids are `<prefix>.own-file.*`. */
export function ownFileRules<Settings, Standard extends { ownFile?: Contract }>(
  prefix: string,
): Rule<Settings, Standard>[] {
  return ASPECTS.map(([id, title, judge]) => ({
    id: `${prefix}.own-file.${id}`,
    level: "must",
    source: "The target's own OpenAPI file",
    service: "Own OpenAPI file",
    title,
    notApplicable: ({ spec }) => !spec && "No OpenAPI file was given with --spec.",
    judge(exchange, { ownFile }) {
      const match = ownFile?.match(exchange.request.method, exchange.request.url.pathname);
      return ownFile && match && judge(exchange, ownFile, match);
    },
  }));
}
