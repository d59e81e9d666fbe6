/** A sheet's dates, which are numbers of days in a format that shows them so. */

const DAY_MS = 864e5;
/** The numbers that the first day of 1970 has, in a workbook that counts from 1900 and in one that counts from 1904. */
const EPOCH = { from1900: 25569, from1904: 24107 };
/** Excel has a 29 February 1900, so the days before it are one off. */
const FALSE_LEAP_DAY = 60;

/** What a number format shows, if it is no plain number. */
export type Clock = 'date' | 'time' | undefined;

/** A sheet's date. It has no time zone. */
export class SheetDate extends Date {
  override toJSON(): string {
    return this.toISOString().replace(/(T00:00:00)?\.000Z$|Z$/, '');
  }
}

/** `code` is undefined for the formats that are built in. */
export function clockOf(id: number, code: string | undefined): Clock {
  if (code === undefined) {
    if ((id >= 18 && id <= 21) || (id >= 45 && id <= 47)) return 'time';
    return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? 'date' : undefined;
  }
  const [letters] = code.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|standard/gi, '').split(';');
  if (/[yd]/i.test(letters)) return 'date';
  return /[hs]/i.test(letters) ? 'time' : /m/i.test(letters) ? 'date' : undefined;
}

/** The cell of a number of days: a date, or a time as text. */
export function clockCell(days: number, clock: NonNullable<Clock>, from1904: boolean): unknown {
  if (clock === 'time' && days < 366) {
    const ms = Math.round(Math.abs(days) * DAY_MS);
    const hours = String(Math.floor(ms / 36e5)).padStart(2, '0');
    return `${days < 0 ? '-' : ''}${hours}${new Date(ms).toISOString().slice(13, ms % 1000 ? 23 : 19)}`;
  }
  const since1970 = from1904 ? days - EPOCH.from1904 : days - EPOCH.from1900 + Number(days < FALSE_LEAP_DAY);
  const date = new SheetDate(Math.round(since1970 * DAY_MS));
  return Number.isNaN(date.getTime()) ? days : date;
}
