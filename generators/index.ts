export {
  amount,
  amountAsNumber,
  amountDefects,
  amountEdges,
  type AmountOptions,
  nonPositiveAmounts,
} from "./amount.js";
export { bic, bicDefects, bicEdges, type BicOptions } from "./bic.js";
export { countryDefects } from "./country.js";
export { currencyDefects, minorUnits } from "./currency.js";
export {
  addDays,
  bankToday,
  dateDefects,
  futureDate,
  isTargetDay,
  leapDay,
  nextTargetDay,
  pastDate,
  period,
  type Period,
  targetClosingDay,
} from "./date.js";
export { hasValidCheckDigits, iban, ibanDefects, ibanEdges, ibanLength, SEPA_COUNTRIES } from "./iban.js";
export { ipAddress, ipAddressDefects, ipAddressEdges, uuid, uuidDefects } from "./identifiers.js";
export {
  cadastreId,
  cadastreIdDefects,
  cadastreIdEdges,
  identityNumber,
  identityNumberDefects,
  identityNumberEdges,
  organisationNumber,
  organisationNumberDefects,
} from "./norway.js";
export { bankingDefects, type SchemaDefect, type SchemaDefectKind, schemaDefects } from "./schema-defects.js";
export { NoValueError, schemaValue, type SchemaValueOptions, type ValueForm } from "./schema-values.js";
export { MANDATORY_CHARACTERS, text, textEdges, tooLongText } from "./text.js";
export type { Variants } from "./variants.js";
