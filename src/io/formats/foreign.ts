/** The formats that are not read. Each is refused by its name, with a way to convert it. */

import { InputError } from '../../errors.js';
import { shellWord } from '../../shell-word.js';

/** What is said of a file, after its name. `file` is that name as a word of a command. */
type Refusal = (file: string) => string;

const pandas =
  (kind: string, call: string): Refusal =>
  (file) =>
    `is ${kind}. To convert it: python -c "import sys, pandas; pandas.${call}.to_csv('table.csv', index=False)" ${file}`;

const r =
  (kind: string, call: string): Refusal =>
  (file) =>
    `is ${kind}. To convert it: Rscript -e "write.csv(${call}, 'table.csv')" ${file}`;

const numpy =
  (kind: string, module: string, array: string): Refusal =>
  (file) =>
    `is ${kind}. To convert its array X: python -c "import sys, numpy, ${module}; numpy.save('table.npy', ${array})" ${file}`;

const gdal =
  (kind: string): Refusal =>
  (file) =>
    `is ${kind}. To convert it: ogr2ogr table.geojson ${file}`;

const packed =
  (program: string): Refusal =>
  (file) =>
    `is packed with ${program}. Unpack it, or pipe it in: ${program} -dc ${file}`;

/** The binary formats, by their first bytes. */
const BINARY: readonly [lead: RegExp, refusal: Refusal][] = [
  [
    /^\xd0\xcf.\xe0/,
    () => 'is an old Excel workbook, or one with a password. Save the sheet as a plain .xlsx, or as CSV.',
  ],
  [/^\x28\xb5\x2f\xfd/, packed('zstd')],
  [/^\xfd7zXZ/, packed('xz')],
  [/^BZh[1-9]1AY&SY/, packed('bzip2')],
  [/^FEA1/, () => 'is of Feather version 1. Save it as version 2, or as Parquet.'],
  [/^PARE[^ -~]/, () => 'is encrypted Parquet. Save it without encryption.'],
  [/^(<stata_dta>|[n-s][^\t\n -~]{2}\0)/, pandas('a Stata file', 'read_stata(sys.argv[1])')],
  [/^\$FL[23]@/, pandas('an SPSS file', 'read_spss(sys.argv[1])')],
  [/^\0{12}\xc2\xea\x81\x60/, pandas('a SAS file', "read_sas(sys.argv[1], format='sas7bdat', encoding='latin1')")],
  [
    /^HEADER RECORD\*{7}LIB/,
    pandas('a SAS transport file', "read_sas(sys.argv[1], format='xport', encoding='latin1')"),
  ],
  [/^(\x89HDF|MATLAB 7\.3)/, numpy('an HDF5 file', 'h5py', "h5py.File(sys.argv[1])['X']")],
  [/^MATLAB 5\.0/, numpy('a MATLAB file', 'scipy.io', "scipy.io.loadmat(sys.argv[1])['X']")],
  [/^CDF[^\t\n -~]/, numpy('a NetCDF file', 'xarray', "xarray.open_dataset(sys.argv[1])['X']")],
  [/^X\n\0\0\0/, r('an RDS file of R', 'readRDS(commandArgs(TRUE))')],
  [/^RDX[23]\n/, r('an RData file of R', 'get(load(commandArgs(TRUE))[1])')],
  [
    /^\x80[^\t\n -~][\x95c}\]]/,
    () => 'is a pickle of Python, which can run any code. Save the table as Parquet or CSV.',
  ],
  [/^ORC[^ -~]/, pandas('an ORC file', 'read_orc(sys.argv[1])')],
  [/^Obj[^\t\n -~]/, () => 'is an Avro file. Save the table as Parquet or CSV.'],
  [/^SQLite format 3\0.{52}GPKG/s, gdal('a GeoPackage')],
  [
    /^SQLite format 3\0/,
    (file) => `is an SQLite database. To export its table t: sqlite3 -header -csv ${file} "select * from t"`,
  ],
  [
    /^.{8}DUCK[^ -~]/s,
    (file) => `is a DuckDB database. To export its table t: duckdb ${file} -c "copy t to 'table.parquet'"`,
  ],
  [/^\0\0\x27\n\0{20}/, gdal('a shapefile')],
  [
    /^(II[*+]\0|MM\0[*+]|\x89PNG|\xff\xd8\xff)/,
    (file) => `is a picture, and no table. To cluster its pixels: softmeans segment ${file}`,
  ],
];

/** The formats of text, by their first lines. */
const TEXT: readonly [start: RegExp, refusal: Refusal][] = [
  [
    /^\s*%%?MatrixMarket(?!\s+matrix\s+coordinate)/i,
    numpy('a dense MatrixMarket file', 'scipy.io', 'scipy.io.mmread(sys.argv[1])'),
  ],
];

function refusalOf(name: string, refusal: Refusal): InputError {
  return new InputError('unsupported-file', `${name} ${refusal(shellWord(name))}`);
}

/** The error for a file that begins with these bytes, or with this text, if it is of a format that is not read. */
export function foreignFormat(name: string, start: string, kind: 'bytes' | 'text'): InputError | undefined {
  const [, refusal] = (kind === 'bytes' ? BINARY : TEXT).find(([pattern]) => pattern.test(start)) ?? [];
  return refusal && refusalOf(name, refusal);
}
