/** The help on an option's variant. */

import { variantsOf } from './released.js';

/** What follows an option's default in its help, such as ", or 1 if alpha is given". `word` gives a name or a value. */
export function describeVariant(
  algorithm: string,
  option: string,
  word: (text: string, isName: boolean) => string,
): string {
  const variant = variantsOf(algorithm).find((own) => own.option === option);
  if (!variant) return '';
  const { value, selectedBy, withCenters } = variant;
  const names = selectedBy
    .map((name) => word(name, true))
    .join(', ')
    .replace(/, (?!.*, )/, ' or ');
  const causes = [withCenters && `${word('init', true)} has centers`, names && `${names} is given`];
  return `, or ${word(String(value), false)} if ${causes.filter(Boolean).join(' or ')}`;
}
