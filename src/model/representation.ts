/** How a family of algorithms plugs into models: what its prototypes are, and how they label rows. */

import type { Frame } from '../data/frame.js';
import type { Sample } from '../data/points.js';
import type { RowTransformSpec } from '../data/schema.js';
import type { ColumnSelection } from '../data/sources/input.js';
import type { DataStats } from '../data/stats/stats.js';
import type { RowTransform } from '../data/transforms/row-transform.js';
import type { Prototypes, Recipe } from '../engine/passes.js';
import type { Execution } from '../engine/select.js';
import type { Warning } from '../errors.js';
import type { Labeller } from '../rows/labelling.js';
import type { MeasuredRows } from '../rows/rows.js';
import type { PredictOptions } from './options.js';
import type { ModelState, StoredPrototypes } from './stored.js';
import type { Tags } from './tags.js';

/** All of a model that labelling rows needs: its prototypes, and the parts of its passes. */
export interface Predictor extends StoredPrototypes {
  recipe: Recipe;
  transform: RowTransform | null;
}

/** Where labelling runs, and what the caller knows of the rows besides their values. */
export type LabellingExecution = Execution & Pick<PredictOptions, 'diagonal'>;

/** How one call reads and checks its rows, where a representation departs from plain numbers. */
export interface InputFormat extends Pick<ColumnSelection, 'square' | 'codebook'> {
  /** Whether distances depend on the origin, so that the frame must not shift it. */
  keepsOrigin?: boolean;
  /** Refuses rows that a fit cannot use. It judges the incomplete rows too, in place of the option `missing`. */
  check?(stats: DataStats): void;
  /** Present if the values are codes and not lengths, so that they cannot be scaled or averaged. */
  coding?: Coding;
}

/** The steps of preparation that differ for rows of codes. */
export interface Coding {
  /** What messages call such rows, as in "these rows are …". */
  noun: string;
  /** Fixes the codes once every row has been read. If the columns `areChosen`, none is left out for its looks. */
  finish(stats: DataStats, areChosen: boolean): { frame: Frame; warnings: Warning[] };
  /** The centers of the option `init`, as codes. */
  encodeCenters(centers: readonly ArrayLike<unknown>[]): number[][];
}

/** What an algorithm's prototypes are: points among the features, or something else. */
export interface Representation<Options = Record<string, unknown>> {
  /** How to read rows for it. `state` is the model's, and absent during a fit. */
  inputFormat?(options: Options, state?: ModelState): InputFormat;
  labeller(
    predictor: Predictor,
    dataset: MeasuredRows,
    execution: LabellingExecution,
    warnings: Warning[],
  ): Promise<Labeller>;
  /** The centers and the rows as Euclidean points, for the validity indices. Absent if they are such points already. */
  coordinates?(predictor: Predictor): { centers: Prototypes; of(rows: Sample): Sample };
  /** The state with its clusters in an order that lists their old numbers. Absent if `reorderState` does that. */
  reorder?(state: ModelState, order: readonly number[]): ModelState;
  /** Turns the distance of its passes into what `distances` gives. Absent if the entry in `DISTANCES` says how. */
  lengthOf?(squared: number, predictor: Predictor, options: Options): number;
  /** Reads the fields that this representation adds to the state of a saved model. Throws if they are damaged. */
  parseState?(state: unknown): Partial<ModelState>;
  /** Throws if the prototypes of a saved model are incomplete. */
  check(predictor: Predictor): void;
}

/** What a model needs of the algorithm that fitted it. `Params` are its own options, once all are resolved. */
export interface ModelKind<Options = Record<string, unknown>, Params = Options> {
  name: string;
  representation: Representation<Options> | Representation;
  /** The map of the rows into the space of its distances, if it has one under these options. */
  transform?(options: Options): RowTransformSpec | null;
  tags: Tags;
  /** The parts of its passes. */
  recipe(params: Params): Recipe;
}
