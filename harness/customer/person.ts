import { createInterface, type Interface } from "node:readline";
import { plainText } from "../reporting/escape.js";
import { block } from "../runner/expect.js";
import type { Toolkit } from "../runner/toolkit.js";
import type { Customer, CustomerTask } from "./task.js";

// One terminal serves every target of a run, so the questions queue up here.
let asking: Promise<unknown> = Promise.resolve();
let terminal: { reader: Interface; lines: AsyncIterator<string, undefined> } | undefined;
let users = 0;

export function personCustomer({ target, signal, atEnd }: Toolkit): Customer {
  const stopped = new Promise<{ value: undefined }>((resolve) => {
    signal.addEventListener("abort", () => resolve({ value: undefined }));
  });
  users += 1;
  atEnd(() => {
    if ((users -= 1) === 0) {
      terminal?.reader.close();
      terminal = undefined;
    }
    return Promise.resolve();
  });

  const ask = async (task: CustomerTask): Promise<URL | undefined> => {
    if (signal.aborted) block("The run was stopped.");
    if (!terminal) {
      const reader = createInterface({ input: process.stdin, terminal: false });
      terminal = { reader, lines: reader[Symbol.asyncIterator]() };
    }
    process.stderr.write(instructions(target.name, task));
    const { value: answer } = await Promise.race([terminal.lines.next(), stopped]);
    if (answer === undefined) block("Nobody answered at the terminal, which customer.person needs.");
    return URL.canParse(answer.trim()) ? new URL(answer.trim()) : undefined;
  };
  return (task) => {
    const answered = asking.then(() => ask(task));
    asking = answered.catch(() => undefined);
    return answered;
  };
}

function instructions(bank: string, { link, decision, variables }: CustomerTask): string {
  const what = `${decision.toUpperCase()} the ${variables.resourceKind ?? "request"}`;
  const how = link
    ? `Open this link and ${what}:\n  ${plainText(link)}\nThen paste the address that the browser ends on, and press Enter.`
    : `In the bank's app, ${what}. Then press Enter.`;
  return `\n${plainText(bank)}: ${how}\n`;
}
