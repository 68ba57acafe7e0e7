// Plays the customer at the sandbox's login page. Name it in a target file: `customer: { module: customer.mjs }`.

/** @param {import("psd2-conformance").CustomerTask} task */
export default async function customer({ link, decision, variables: { psuId, password, otp } }) {
  const response = await fetch(link, {
    method: "POST",
    body: new URLSearchParams({ psuId, password, otp, decision }),
    redirect: "manual",
  });
  if (response.status >= 400) throw new Error(`the login page answers ${response.status}`);
  // Where the bank sends the browser: it may carry an authorisation or confirmation code.
  return response.headers.get("location");
}
