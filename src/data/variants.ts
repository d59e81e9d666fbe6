import type { Data } from './matrix.js';

/** For data that can also be had in other features: gives it in those of a model, or undefined if they are not such. */
export const variants: WeakMap<object, (features: readonly string[]) => Data | undefined> = new WeakMap();
