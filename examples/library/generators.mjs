// Finds the gap in a validator of your own: this one never looks at the check digits.
import fc from "fast-check";
import { iban, ibanDefects } from "psd2-conformance/generators";

const isIban = (text) => /^DE\d{20}$/.test(text);

fc.assert(fc.property(iban({ country: "DE" }), isIban));
for (const [defect, values] of Object.entries(ibanDefects())) {
  const { counterexample } = fc.check(fc.property(values, (value) => !isIban(value)));
  if (counterexample) console.log(`accepts ${defect}: ${counterexample[0]}`);
}
