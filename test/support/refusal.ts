import { expect } from "chai";

/** The message of the `InputError` that `work` ends in. */
export async function refusalOf(work) {
  const error = await work.then(
    () => new Error("it was accepted"),
    (thrown) => thrown,
  );
  expect(error.name, error.stack).to.equal("InputError");
  return error.message;
}
