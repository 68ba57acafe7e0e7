import currencyCodes from "currency-codes";

const MINOR_UNITS = new Map([...currencyCodes.data.map(({ code, digits }) => [code, digits] as const), ["XCG", 2]]);

export const isCurrency = (code: string): boolean => MINOR_UNITS.has(code);
export const minorUnitsOf = (currency: string): number => MINOR_UNITS.get(currency) ?? 2;
