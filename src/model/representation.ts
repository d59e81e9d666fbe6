/** How a family of algorithms plugs into models: what its prototypes are, and how they label rows. */

import type { Frame } from '../data/frame.js';
import type { Sample } from '../data/points.js';
import type { RowTransformSpec } from '../data/schema.js';
import type { Reading } from '../data/sources/reading.js';
import type { DataStats } from '../data/stats/stats.js';
import type { RowTransform } from '../data/transforms/row-transform.js';
import type { Prototypes, Recipe } from '../engine/passes.js';
import type { Execution } from '../engine/select.js';
import type { Warning } from '../errors.js';
import type { Random } from '../math/random.js';
import type { Indices } from '../metrics/compute.js';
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
export interface InputFormat extends Pick<Reading, 'square' | 'codebook' | 'adapt' | 'anyWidth' | 'findsCategories'> {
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

/** What `loadModel` takes beside the saved model. */
export interface LoadModelOptions {
  /** The function of two rows that the model was fitted with, if it was. No file can hold one. */
  metric?: (first: readonly number[], second: readonly number[]) => number;
}

/** Some rows of a data set, among which a model's own distances have been taken. */
export interface ComparedRows {
  labels: Int32Array;
  weights: Float64Array;
  indices(): Indices;
  /** The labels of a fresh fit to the same rows under other weights. Null if too few have any. */
  refit(weights: Float64Array): Promise<Int32Array | null>;
}

/** The places in a plane of some rows, and of a model's centers. */
export type Layout = Record<'rows' | 'centers', number[][]>;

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
  /** Compares up to `size` rows with each other. Only a model whose distance need not be Euclidean has this. */
  compareRows?(
    predictor: Predictor,
    dataset: MeasuredRows,
    execution: Execution,
    size: number,
    random: Random,
  ): Promise<ComparedRows>;
  /** Lays out the rows of such a model, which lie at some positions of its data, so that near ones are alike. */
  layOut?(
    predictor: Predictor,
    dataset: MeasuredRows,
    execution: Execution,
    positions: readonly number[],
  ): Promise<Layout>;
  /** The state with its clusters in an order that lists their old numbers. Absent if `reorderState` does that. */
  reorder?(state: ModelState, order: readonly number[]): ModelState;
  /** Turns the distance of its passes into what `distances` gives. Absent if the entry in `DISTANCES` says how. */
  lengthOf?(squared: number, predictor: Predictor, options: Options): number;
  /** Reads the fields that this representation adds to the state of a saved model. Throws if they are damaged. */
  parseState?(state: unknown): Partial<ModelState>;
  /** Gives the state of a saved model what no file can hold. Throws if that is lacking. */
  revive?(state: ModelState, given: LoadModelOptions): void;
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
