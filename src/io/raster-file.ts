import type { Warning } from '../errors.js';
import type { Image } from '../vision/image.js';
import type { Bands } from '../vision/segmentation/bands/bands.js';
import type { Grid, Volume } from '../vision/segmentation/raster.js';

/** The pieces of a file with a value for each cell. */
export type Encoder = (values: Int16Array | Float32Array) => Iterable<Uint8Array>;

/** A picture, a volume or bands, and what is needed to write results in the same geometry. */
export interface RasterFile {
  source: Image | Volume | Bands;
  grid: Grid;
  /** The sides in the order of the file's indices. A picture's are its rows and its columns. */
  shape: number[];
  /** Whether the first index runs fastest, as in NIfTI. Otherwise the last does. */
  byColumn: boolean;
  format: 'PNG' | 'TIFF' | 'NIfTI' | 'NumPy';
  /** The encoders that know more of the geometry than `grid` and `shape` tell. */
  encoders: Partial<Record<'TIFF' | 'NIfTI', Encoder>>;
  warnings: Warning[];
}
