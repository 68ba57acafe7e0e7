import { InputError } from "./errors.js";
import { placeAt } from "./text-file.js";

/** Names the damage that copying from a page does, where that may be why a file does not parse. */
export function refusePastedText(file: string, text: string): void {
  if (text.trimStart().startsWith("```"))
    throw new InputError(`${file}: remove the Markdown fence (\`\`\`) around the text`);
  const space = text.search(/^\u00a0|(?<=^ {1,80}|\w:)\u00a0/m);
  if (space !== -1)
    throw new InputError(`${file}:${placeAt(text, space)}: a no-break space stands where YAML needs a plain one`);
}
