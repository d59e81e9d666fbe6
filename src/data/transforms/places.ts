/** Rows of latitude and longitude, in degrees, as points on the globe. Distances are chords, in kilometres. */

import { InputError } from '../../errors.js';
import { phrase, theOption } from '../../phrase.js';
import { count } from '../../text.js';
import { wordsOf } from '../columns/words.js';
import type { RowTransform } from './row-transform.js';

/** The Earth's mean radius, in kilometres. */
const RADIUS = 6371.0088;
const DEGREE = Math.PI / 180;

/** The names of the latitude and the longitude, the surer pair first. On a map, y is the latitude. */
const NAMES = [
  [/(^| )(lat|latitud(e|ine)?|breite(ngrad)?)( |$)/, /(^| )(lon|lng|long|longitud(e|ine)?|l(ä|ae)nge(ngrad)?)( |$)/],
  [/(^| )(y|ycoord\w*|north(ing)?)( |$)/, /(^| )(x|xcoord\w*|east(ing)?)( |$)/],
];

/** The latitude and the longitude among some columns, if their names tell. */
export function placeColumns(names: readonly string[]): string[] | undefined {
  return NAMES.map((pair) => pair.map((pattern) => names.filter((name) => pattern.test(wordsOf(name)))))
    .find((found) => found.every(({ length }) => length === 1))
    ?.flat();
}

export const geographic: RowTransform = {
  movable: true,
  noun: 'places',
  radius: RADIUS,
  chooseColumns: (names) => placeColumns(names) ?? names,
  width(cols: number): number {
    if (cols === 2) return 3;
    const message = phrase`The geographic metric takes a latitude and a longitude, but the data has ${count(cols, 'feature')}. Name those two, in that order, with ${theOption('features')}.`;
    throw new InputError('feature-mismatch', message, { option: 'metric' });
  },
  check(values, refuse): void {
    if (Math.abs(values[0]) > 90)
      refuse(0, 'but a latitude lies between -90 and 90. Give the latitude first, and both in degrees');
    if (Math.abs(values[1]) > 360) refuse(1, 'but a longitude lies between -360 and 360. Give it in degrees');
  },
  apply(values, into): void {
    const latitude = values[0] * DEGREE;
    const longitude = values[1] * DEGREE;
    const fromAxis = RADIUS * Math.cos(latitude);
    into[0] = fromAxis * Math.cos(longitude);
    into[1] = fromAxis * Math.sin(longitude);
    into[2] = RADIUS * Math.sin(latitude);
  },
  restore: ([x, y, z]) => [Math.atan2(z, Math.hypot(x, y)) / DEGREE + 0, Math.atan2(y, x) / DEGREE + 0],
};
