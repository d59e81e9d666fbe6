/** The numbers of clusters that a scan tries. Each order gets the merit of every number that it has yielded. */

/** Yields a number of clusters, and is given its merit: the higher, the better. */
export type ScanOrder = Generator<number, void, number>;

/** The ladder has every number up to this, and then rungs that are so many times the one before. */
const DENSE = 8;
const RATIO = 1.3;
/** How many of the ladder's peaks are looked at more closely. A second one must have this share of the best's merit. */
const PEAKS = { most: 2, share: 0.9 };

/** The shares of the best merit by which the last rung may trail it, or else must have risen over two rungs. */
const HOPE = { behind: 0.4, rise: 0.03 };

/** Whether the merit has come to rest far below its best. Before a later peak it would be rising. */
function isHopeless(merits: readonly number[]): boolean {
  const best = Math.max(...merits);
  const last = merits[merits.length - 1];
  const size = Math.abs(best);
  return best - last > HOPE.behind * size && last - (merits.at(-3) ?? Number.NEGATIVE_INFINITY) < HOPE.rise * size;
}

/**
 * Climbs a ladder from `fewest` to `most`, or to `usual` if there is no hope beyond.
 * Then it halves the steps on either side of its best peaks.
 */
export function* ladder(fewest: number, usual: number, most: number): ScanOrder {
  const merits = new Map<number, number>();
  const meritOf = (clusters: number): number => merits.get(clusters) ?? Number.NEGATIVE_INFINITY;
  const tried = (): number[] => [...merits.keys()].sort((a, b) => a - b);
  const above = (rung: number): number => Math.min(most, rung < DENSE ? rung + 1 : Math.round(RATIO * rung));
  for (let rung = fewest; !merits.has(rung); rung = above(rung)) {
    merits.set(rung, yield rung);
    if (rung > usual && isHopeless([...merits.values()])) break;
  }

  const peaks = tried()
    .filter((rung, at, all) => meritOf(rung) > meritOf(all[at - 1]) && meritOf(rung) >= meritOf(all[at + 1]))
    .sort((a, b) => meritOf(b) - meritOf(a));
  const isClose = (peak: number): boolean =>
    meritOf(peaks[0]) - meritOf(peak) <= (1 - PEAKS.share) * Math.abs(meritOf(peaks[0]));
  for (let peak of peaks.slice(0, PEAKS.most).filter(isClose)) {
    for (;;) {
      const all = tried();
      const sides = [all[all.indexOf(peak) - 1] ?? peak, all[all.indexOf(peak) + 1] ?? peak];
      const [farther] = sides.sort((a, b) => Math.abs(b - peak) - Math.abs(a - peak));
      if (Math.abs(farther - peak) <= 1) break;
      const middle = Math.round((peak + farther) / 2);
      merits.set(middle, yield middle);
      if (meritOf(middle) > meritOf(peak)) peak = middle;
    }
  }
}

/** A scan of each number goes on past its usual range while the best is among this share of the last ones. */
const RISING = 0.15;

/** The order of older checkpoints: each number up to `usual`, and then up to `most` while the merit is rising. */
export function* eachCount(fewest: number, usual: number, most: number): ScanOrder {
  let best = { clusters: 0, merit: Number.NEGATIVE_INFINITY };
  for (let clusters = fewest; clusters <= most; clusters++) {
    if (clusters > usual && best.clusters < (1 - RISING) * clusters) return;
    const merit = yield clusters;
    if (clusters === fewest || merit > best.merit) best = { clusters, merit };
  }
}
