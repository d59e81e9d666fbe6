/** The colors that show the clusters of bands, which have none of their own. */

import type { Model } from '../../../model/model.js';

/** The golden angle, in twelfths of a turn. No two hues that lie so far apart in a row are alike. */
const HUE_STEP = 12 * 0.381966;
const FIRST_HUE = 7;
const LIGHTNESS = [0.45, 0.68, 0.3];
const SATURATION = 0.65;
/** The hues that can be told apart at one lightness. */
const HUES = 5;

function distinctColor(cluster: number): number[] {
  const lightness = LIGHTNESS[Math.floor(cluster / HUES) % LIGHTNESS.length];
  const reach = SATURATION * Math.min(lightness, 1 - lightness);
  return [0, 8, 4].map((turn) => {
    const hue = (turn + FIRST_HUE + cluster * HUE_STEP) % 12;
    return Math.round(255 * (lightness - reach * Math.max(-1, Math.min(hue - 3, 9 - hue, 1))));
  });
}

/** With one band, greys from the lowest center to the highest. With more, colors that are easy to tell apart. */
export function clusterColors({ centers }: Model): number[][] {
  if (centers[0].length > 1) return centers.map((_, cluster) => distinctColor(cluster));
  const least = Math.min(...centers.flat());
  const span = Math.max(...centers.flat()) - least || 1;
  return centers.map(([center]) => new Array(3).fill(Math.round((255 * (center - least)) / span)));
}
