import { writeFileSync } from "node:fs";
import { packageFile } from "../harness/package.js";
import { GENERATED_FILES } from "./generated-files.js";

for (const [file, content] of Object.entries(GENERATED_FILES)) {
  writeFileSync(packageFile(file), content());
  console.log(`Wrote ${file}`);
}
