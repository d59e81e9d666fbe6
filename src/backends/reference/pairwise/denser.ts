import { NO_DISTANCE } from '../../../engine/passes.js';
import type { Reduction } from '../parts.js';

export const denser: Reduction = (distances, [ranks], rowRank) =>
  distances.reduce((least, distance, i) => (ranks[i] > rowRank ? Math.min(least, distance) : least), NO_DISTANCE);
