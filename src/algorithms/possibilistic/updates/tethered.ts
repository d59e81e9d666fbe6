import { toRows } from '../../../data/matrix.js';
import type { Update } from '../../../engine/loop.js';
import type { Prototypes } from '../../../engine/passes.js';
import { mean } from '../../../engine/updates/mean.js';
import { squaredDistance } from '../../../math/arrays.js';

/** A reach that binds nothing, and that f32 still holds. */
const ANY_REACH = 1e15;

/** The update of means in which a center leaves its anchor by at most `share` of the way to the next anchor. */
export function tethered({ clusters, centers: anchors }: Prototypes, share: number): Update {
  const features = anchors.length / clusters;
  const rows = toRows(anchors, features);
  const reaches = rows.map((_, i) =>
    Math.min(
      ...rows.map((_, k) =>
        k === i ? ANY_REACH : share * Math.sqrt(squaredDistance(anchors, i, anchors, k, features)),
      ),
    ),
  );
  return {
    shaders: [{ name: 'tethered', given: rows.flatMap((anchor, i) => [...anchor, reaches[i]]) }],
    apply(prototypes, sums) {
      const next = mean.apply(prototypes, sums);
      const shares = reaches.map((reach, i) =>
        Math.min(1, reach / Math.sqrt(squaredDistance(next.centers, i, anchors, i, features)) || 0),
      );
      const centers = next.centers.map(
        (value, at) => anchors[at] + shares[Math.floor(at / features)] * (value - anchors[at]),
      );
      return { ...next, centers };
    },
  };
}
