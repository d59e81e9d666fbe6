import type { Command } from 'commander';
import { allAlgorithms } from '../../algorithms/registry.js';
import { optionError } from '../../errors.js';
import { COMMON_OPTIONS } from '../../fitting/options/common.js';
import { withRaster } from '../../io/image.js';
import type { RasterFile } from '../../io/raster-file.js';
import { checkOutputs } from '../../io/writing/check-outputs.js';
import { saveModel } from '../../io/writing/output.js';
import { checkFormat, MODEL_FORMATS } from '../../io/writing/output-format.js';
import { phrase, setting } from '../../phrase.js';
import { segmentBands } from '../../vision/segmentation/bands/segment-bands.js';
import {
  canSegment,
  DEFAULT_ALGORITHM,
  planOf,
  SEGMENT_OPTIONS,
  type SegmentOptions,
} from '../../vision/segmentation/plan.js';
import { type Segmentation, segment } from '../../vision/segmentation/segment.js';
import { addAlgorithmFlags, withProgress } from '../fitting.js';
import { addOptionFlags, collectColumns } from '../flags.js';
import { readModel } from '../input.js';
import { print, printWarnings } from '../output/format.js';
import { printResult, styleOf } from '../output/print.js';
import { resultOf } from '../output/result.js';
import { clusterTable } from '../output/tables.js';

interface Flags {
  algorithm: string;
  bands?: boolean;
  mask?: string;
  apply?: string;
  out?: string;
  memberships?: string;
  model?: string;
  json?: boolean;
}

export function addSegment(program: Command): void {
  const command = program
    .command('segment')
    .description("group a picture's pixels by color, a raster's by all its bands, or a volume's voxels by value")
    .argument('<image>', 'PNG, JPEG, TIFF, GeoTIFF, NIfTI or .npy; - is standard input')
    .option('--algorithm <name>', 'any that clusters points; see "softmeans algorithms"', DEFAULT_ALGORITHM)
    .option('--bands', "an array's last axis holds bands, or a TIFF's pages do")
    .option('--features <a,b>', 'the bands to use (default: all)', collectColumns)
    .option('--mask <file>', 'cluster only where this picture or volume is not 0')
    .option('--apply <model>', SEGMENT_OPTIONS.apply.help)
    .option('-o, --out <file>', "write each pixel's label as .tif, .npy or NIfTI; or paint the clusters, as .png")
    .option('--memberships <file>', 'write a map for each cluster: map.tif gives map-0.tif, map-1.tif…')
    .option('--model <file>', 'save the model: .json or .npz')
    .option('--json', 'print the result as one JSON object')
    .action(segmentFile);
  const {
    missing: _missing,
    encode: _encode,
    text: _text,
    log: _log,
    columnWeights: _weights,
    names: _names,
    ...common
  } = COMMON_OPTIONS;
  addOptionFlags(command, { ...SEGMENT_OPTIONS, ...common });
  addAlgorithmFlags(command, allAlgorithms().filter(canSegment));
}

function segmentSource({ source }: RasterFile, options: SegmentOptions): Promise<Segmentation> {
  if (!('data' in source)) return segmentBands(source, options);
  for (const name of ['features', 'missingValues'])
    if (options[name] !== undefined)
      throw optionError(
        name,
        options[name],
        phrase`is for bands: those of a TIFF or .npy file, with ${setting('bands', true)}.`,
      );
  return segment(source, options);
}

async function segmentFile(file: string, flags: Flags): Promise<void> {
  const { bands, mask: maskFile, apply: applied, out, memberships, model: modelFile, json, ...others } = flags;
  const apply = applied === undefined ? undefined : await readModel(applied, 'Give a file that --model wrote');
  const { algorithm, settings } = planOf({ ...others, apply });
  const style = styleOf({ out, model: modelFile }, json);
  const { formatOf, mapName, readMask, writeMaps, writeSegments } = await import('./segment-files.js');
  const inputs = [file, maskFile, applied].filter((path) => path !== undefined);
  const checkAll = (clusters: number): Promise<void> =>
    checkOutputs(
      [
        out,
        modelFile,
        '-',
        ...Array.from({ length: clusters }, (_, cluster) => memberships && mapName(memberships, cluster)),
      ],
      inputs,
    );
  checkFormat(modelFile, ...MODEL_FORMATS);
  const { model, sizes, outliers, colors, warnings } = await withRaster(
    file,
    bands ? 'bands' : 'plain',
    async (image) => {
      if (out !== undefined) formatOf(out, image);
      if (memberships !== undefined) formatOf(memberships === '-' ? 'standard output' : memberships, image);
      await checkAll(1);
      const mask = maskFile === undefined ? undefined : await readMask(maskFile, image);
      printWarnings(image.warnings);
      const segmented = await withProgress(settings.tolerance, async (hooks) => {
        const found = await segmentSource(image, { ...others, ...hooks, apply, mask });
        await checkAll(found.sizes.length);
        await saveModel(modelFile, found.model);
        if (out !== undefined) await writeSegments(out, image, found);
        if (memberships !== undefined) await writeMaps(memberships, image, found);
        return found;
      });
      return { ...segmented, warnings: [...image.warnings, ...segmented.warnings] };
    },
  );
  const result = { ...resultOf({ ...model, sizes, outliers }, model.features ?? [], warnings), colors };
  if (apply && style === 'summary') print(`The pixels, by the clusters of ${applied}\n\n${clusterTable(result)}`);
  else printResult(result, style, Object.keys(algorithm.options));
}
