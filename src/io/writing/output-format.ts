/** The format that an output's name stands for. A name that promises another than what would be written is refused. */
import { InputError } from '../../errors.js';

const EXTENSIONS = {
  csv: /^(csv|txt)$/,
  tsv: /^(tsv|tab)$/,
  json: /^json$/,
  jsonl: /^(jsonl|ndjson)$/,
  geojson: /^geojson$/,
  parquet: /^(parquet|pq)$/,
  npy: /^npy$/,
  npz: /^npz$/,
  html: /^html?$/,
  png: /^png$/,
  svg: /^svg$/,
  ply: /^ply$/,
};

export type OutputFormat = keyof typeof EXTENSIONS;

export const TABLE_FORMATS: readonly OutputFormat[] = ['csv', 'tsv', 'json', 'jsonl', 'parquet', 'npy'];

/** The formats of an input's rows with their labels. */
export const LABEL_FORMATS: readonly OutputFormat[] = [...TABLE_FORMATS, 'geojson'];

export const MODEL_FORMATS: readonly OutputFormat[] = ['json', 'npz'];

/** Formats that nothing here writes. An extension that is in neither list promises nothing. */
const OTHERS =
  /^(xls[xmb]?|ods|arrows?|feather|ipc|arff|vec|h5(ad)?|hdf5?|nc|mat|rds|rda(ta)?|pkl|pickle|joblib|onnx|pt|safetensors|avro|orc|sav|dta|db|sqlite3?|duckdb|xml|ya?ml|toml|shp|gpkg|md|pdf|docx?|pptx?|jpe?g|gif|webp|bmp|tiff?|eps|nii|pcd|zip|tar|tgz|7z|zst|xz|bz2|lz4|gz)$/;

export function isGzipped(path: string): boolean {
  return /\.gz$/i.test(path);
}

/** The format to write to a path: the one of `formats` that it names, or else the first. Only tables may be gzipped. */
export function formatOf(path: string, formats: readonly OutputFormat[]): OutputFormat {
  const name = formats.includes('csv') ? path.replace(/\.gz$/i, '') : path;
  const extension = /\.(\w+)$/.exec(name)?.[1].toLowerCase() ?? '';
  const named = (Object.keys(EXTENSIONS) as OutputFormat[]).find((format) => EXTENSIONS[format].test(extension));
  if (named && formats.includes(named)) return named;
  // Any text may be called .txt.
  if ((!named && !OTHERS.test(extension)) || (extension === 'txt' && formats[0] !== 'png')) return formats[0];
  const choices = formats
    .map((format) => `.${format}`)
    .join(', ')
    .replace(/, (?!.*, )/, ' or ');
  throw new InputError(
    'unwritable-file',
    `Cannot write ${path}: this output has no .${extension} form. End its name in ${choices}.`,
  );
}

/** Refuses a name of another format, if one is given. */
export function checkFormat(path: string | undefined, ...formats: OutputFormat[]): void {
  if (path !== undefined) formatOf(path, formats);
}
