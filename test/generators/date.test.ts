import { fullFormats } from "ajv-formats/dist/formats.js";
import { expect } from "chai";
import * as generators from "../../generators/index.js";
import { expectLaws, itKeepsLaws, smallest, TODAY } from "./laws.js";

const { addDays, bankToday, isTargetDay, period } = generators;
const isDate = fullFormats.date.validate;
const daysAhead = (date, today = TODAY) => (Date.parse(date) - Date.parse(today)) / 86_400_000;

describe("dates", () => {
  it("takes today from the bank's time zone", () => {
    const now = new Date("2026-12-31T23:30:00Z");
    const days = ["UTC", "Europe/Berlin", "America/New_York"].map((zone) => bankToday(now, zone));
    expect(days).to.deep.equal(["2026-12-31", "2027-01-01", "2026-12-31"]);
  });

  it("closes TARGET on six weekdays of 2025, and at weekends", () => {
    const year = Array.from({ length: 365 }, (_, day) => addDays("2025-01-01", day));
    const closed = year.filter((date) => !isTargetDay(date));
    expect(closed).to.have.length(104 + 6);
    const holidays = closed.filter((date) => !/^S/.test(new Date(date).toUTCString())).map((date) => date.slice(5));
    expect(holidays).to.deep.equal(["01-01", "04-18", "04-21", "05-01", "12-25", "12-26"]);
  });

  it("steps over Easter in early, late and irregular years", () => {
    for (const sunday of ["2008-03-23", "2024-03-31", "2027-03-28", "2038-04-25", "2049-04-18", "2076-04-19"]) {
      expect(generators.nextTargetDay(addDays(sunday, -3))).to.equal(addDays(sunday, 2));
    }
  });

  for (const today of [TODAY, "2027-12-23", "2028-02-28"]) {
    it(`keeps two days from ${today}`, () => {
      const ahead = (date) => isDate(date) && daysAhead(date, today) >= 2;
      const soon = (date) => ahead(date) && daysAhead(date, today) <= 10;
      expectLaws(generators.pastDate(today), (date) => isDate(date) && daysAhead(date, today) <= -2);
      expectLaws(generators.futureDate(today, { within: 10 }), (date) => soon(date) && isTargetDay(date));
      expectLaws(generators.targetClosingDay(today), (date) => ahead(date) && !isTargetDay(date));
      expectLaws(generators.leapDay(today), (date) => ahead(date) && date.endsWith("-02-29"));
      for (const [order, sign] of Object.entries({ ascending: 1, equal: 0, descending: -1 })) {
        const inOrder = ({ start, end }) => Math.sign(daysAhead(end, start)) === sign;
        expectLaws(
          period(today, order),
          (it) => inOrder(it) && Object.values(it).every((d) => ahead(d) && isTargetDay(d)),
        );
      }
      for (const defect of Object.values(generators.dateDefects(today))) expectLaws(defect, (date) => !isDate(date));
    });
  }

  it("shrinks to the nearest day", () => expect(smallest(generators.futureDate(TODAY))).to.equal("2027-03-30"));

  describe("defects", () => {
    const impossible = (ending) => (date) => /^\d{4}-\d\d-\d\d$/.test(date) && date.endsWith(ending) && date > TODAY;
    const reads = (format, iso) => (date) => format.test(date) && daysAhead(date.replace(format, iso)) > 1;
    itKeepsLaws(generators.dateDefects(TODAY), {
      "february-30": impossible("02-30"),
      "february-29-of-common-year": (date) => date === "2029-02-29",
      "day-31-of-short-month": impossible("-31"),
      "month-13": impossible("13-15"),
      "day-first": reads(/^(\d\d)\.(\d\d)\.(\d{4})$/, "$3-$2-$1"),
      slashes: reads(/^(\d{4})\/(\d\d)\/(\d\d)$/, "$1-$2-$3"),
      "no-separators": reads(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3"),
      "with-time": reads(/^(.{10})T.+$/, "$1"),
      unpadded: reads(/^\d{4}-\d-\d\d?$/, "$&"),
      "not-a-date": (date) => !/\d/.test(date),
    });
  });
});
