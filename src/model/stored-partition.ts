import type { Matrix } from '../data/matrix.js';
import { ByteStore } from '../data/sources/store.js';
import { inPieces } from '../data/subsets.js';
import type { PartitionedRows } from '../metrics/indices.js';
import type { RowLabels } from '../rows/labelling.js';
import { piecesOf } from '../rows/pieces.js';
import type { MeasuredRows } from '../rows/rows.js';

/** The most memberships that are worked out at once. */
const PIECE_CELLS = 2 ** 24;

/** The labels and memberships of a data set, worked out once and read often. Past a budget they lie on disk. */
export class StoredPartition {
  private readonly stores: Record<'labels' | 'memberships' | 'typicalities', ByteStore>;
  private filling: Promise<void> | undefined;
  private Floats: typeof Float32Array | typeof Float64Array = Float32Array;

  constructor(
    private readonly dataset: MeasuredRows,
    private readonly clusters: number,
    private readonly label: (rows: MeasuredRows) => Promise<RowLabels>,
    private readonly budget: number,
  ) {
    const [labels, memberships, typicalities] = [0, 1, 2].map(
      () => new ByteStore(Math.min(budget / 3, 4 * PIECE_CELLS)),
    );
    this.stores = { labels, memberships, typicalities };
  }

  /** The complete rows, `size` at a time, with their labels and memberships. */
  async *chunks(size: number): AsyncIterable<PartitionedRows> {
    this.filling ??= this.fill();
    await this.filling;
    const { clusters, stores, Floats } = this;
    for await (const { first, ...sample } of inPieces(this.dataset, size)) {
      const read = async <List extends Int32Array | Matrix['data']>(
        store: ByteStore,
        into: List,
        cols: number,
      ): Promise<List> => {
        await store.read(first * cols * into.BYTES_PER_ELEMENT, into);
        return into;
      };
      const shares = (store: ByteStore): Promise<Matrix['data']> =>
        read(store, new Floats(sample.rows * clusters), clusters);
      const labels = await read(stores.labels, new Int32Array(sample.rows), 1);
      const typicalities = stores.typicalities.size > 0 ? await shares(stores.typicalities) : undefined;
      // A row without weight belongs to no cluster.
      yield {
        sample,
        labels: labels.map((label, row) => (sample.weights[row] > 0 ? label : -1)),
        memberships: await shares(stores.memberships),
        typicalities,
      };
    }
  }

  close(): void {
    for (const store of Object.values(this.stores)) store.close();
  }

  private async fill(): Promise<void> {
    const { dataset, clusters, stores } = this;
    const cells = Math.min(PIECE_CELLS, Math.max(this.budget / 16, 2 ** 18));
    for await (const piece of piecesOf(
      dataset,
      Math.ceil(cells / Math.max(clusters, dataset.source.traits.isResident ? 1 : dataset.features)),
    )) {
      const { labels, memberships, typicalities } = await this.label(piece);
      // The first piece sets the precision, in case the back end changes.
      if (stores.labels.size === 0 && memberships instanceof Float64Array) this.Floats = Float64Array;
      const cast = (values: Matrix['data']): Matrix['data'] =>
        values instanceof this.Floats ? values : new this.Floats(values);
      await stores.labels.append(labels);
      await stores.memberships.append(cast(memberships as Matrix['data']));
      if (typicalities) await stores.typicalities.append(cast(typicalities));
    }
  }
}
