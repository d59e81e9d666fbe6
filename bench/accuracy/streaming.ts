import { agreement, createStream, spc } from '../../src/index.js';
import { createRandom, shuffled } from '../../src/math/random.js';
import { type Check, loadTable } from './check.js';
import { sineWaves } from './generated.js';

const SHUFFLES = 20;
const STRETCH = 300;

export async function* streaming(folder: string): AsyncIterable<Check> {
  const { rows, truth } = loadTable(folder, 'shapes/aggregation.csv');
  const overShuffles = async (unit: number, radius?: number): Promise<number> => {
    let mean = 0;
    for (let seed = 0; seed < SHUFFLES; seed++) {
      const order = shuffled([...rows.keys()], createRandom(seed));
      const model = await spc(
        order.map((row) => rows[row].map((value) => unit * value)),
        { radius },
      );
      mean +=
        agreement(
          model,
          order.map((row) => truth[row]),
        ).nmi / SHUFFLES;
    }
    return mean;
  };
  yield {
    name: 'spc on aggregation, radius 2.5, in order: NMI',
    ours: agreement(await spc(rows, { radius: 2.5 }), truth).nmi,
    must: ['≥', 0.98],
  };
  yield {
    name: `spc on aggregation, radius 2.5: NMI, mean of ${SHUFFLES} shuffles`,
    ours: await overShuffles(1, 2.5),
    must: ['≥', 0.93],
  };
  for (const unit of [1, 1e-9, 1e9]) {
    const name = `spc on aggregation in units of ${unit}, radius estimated: NMI, mean of ${SHUFFLES} shuffles`;
    yield { name, ours: await overShuffles(unit), must: ['≥', 0.9] };
  }
  yield {
    name: 'spc on dim1024: clusters',
    ours: (await spc(loadTable(folder, 'shapes/dim1024.csv').rows)).clusters,
    must: ['=', 16],
  };

  const waves = sineWaves(0, 20 * STRETCH);
  const stream = createStream({ gamma: 0.1, beta: 0.05, m: 1.4 });
  let right = 0;
  for (let end = STRETCH; end <= waves.rows.length; end += STRETCH) {
    stream.push(waves.rows.slice(end - STRETCH, end));
    const model = stream.snapshot();
    const { accuracy } = agreement(
      await model.predict(waves.rows.slice(end - 60, end)),
      waves.truth.slice(end - 60, end),
    );
    right += Number(model.clusters === 3 && accuracy === 1);
  }
  yield {
    name: 'spc on three drifting waves: snapshots of 20 with three clusters, and the last 60 rows right',
    ours: right,
    must: ['=', 20],
  };
}
