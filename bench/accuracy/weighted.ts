import { agreement, rdvwkfc, wfcs } from '../../src/index.js';
import { type Check, loadTable } from './check.js';

/** The settings are those of table 3 in Zhou et al. (2015). */
const WFCS = [
  { set: 'iris', alpha: 2, least: 0.949, paper: 0.9495 },
  { set: 'wine', alpha: -1, least: 0.91, paper: 0.9551 },
  { set: 'wdbc', alpha: -9, least: 0.84, paper: 0.8721 },
] as const;

const RDVWKFC = [
  { set: 'iris', least: 0.91, paper: 0.973 },
  { set: 'wine', least: 0.92, paper: 0.972 },
  { set: 'wdbc', least: 0.92, paper: 0.932 },
  { set: 'seeds', least: 0.88, paper: 0.905 },
  { set: 'wifi-localization', least: 0.94, paper: 0.959 },
] as const;

export async function* weighted(folder: string): AsyncIterable<Check> {
  for (const { set, alpha, least, paper } of WFCS) {
    const { rows, truth, classes } = loadTable(folder, `numeric/${set}.csv`);
    const ours = agreement(await wfcs(rows, { clusters: classes, m: 2, beta: 1, alpha }), truth).rand;
    yield { name: `wfcs on ${set}, m = 2, beta = 1, alpha = ${alpha}: Rand index`, ours, must: ['≥', least], paper };
  }
  for (const { set, least, paper } of RDVWKFC) {
    const { rows, truth, classes } = loadTable(folder, `numeric/${set}.csv`);
    const ours = agreement(await rdvwkfc(rows, { clusters: classes }), truth).accuracy;
    yield { name: `rdvwkfc on ${set}: accuracy`, ours, must: ['≥', least], paper };
  }
}
