import { optionError } from '../../../errors.js';
import { list, show } from '../../../text.js';

/** The position that the option `sheet` means: that of a name, exact or in another case, or else a number from 1. */
export function findSheet(file: string, names: readonly string[], sheet: string | number): number {
  const wanted = String(sheet);
  const found = [
    names.indexOf(wanted),
    names.findIndex((name) => name.trim().toLowerCase() === wanted.trim().toLowerCase()),
    Number(wanted) - 1,
  ].find((at) => at in names);
  if (found !== undefined) return found;
  throw optionError('sheet', sheet, `is ${show(sheet)}, but ${file} has only ${list(names)}.`);
}
