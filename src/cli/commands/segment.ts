import type { Command } from 'commander';
import { allAlgorithms, findAlgorithm } from '../../algorithms/registry.js';
import { COMMON_OPTIONS } from '../../fitting/options/common.js';
import { resolveSettings } from '../../fitting/options/settings.js';
import { readRaster } from '../../io/image.js';
import { checkOutputs } from '../../io/writing/check-outputs.js';
import { saveModel } from '../../io/writing/output.js';
import { checkFormat, MODEL_FORMATS } from '../../io/writing/output-format.js';

import type { ColorSpace } from '../../vision/color.js';
import { canSegment, SEGMENT_OPTIONS, segment } from '../../vision/segmentation/segment.js';
import { addAlgorithmFlags, withProgress } from '../fitting.js';
import { addOptionFlags } from '../flags.js';
import { printResult, styleOf } from '../output/print.js';
import { resultOf } from '../output/result.js';

interface Flags {
  algorithm: string;
  space?: ColorSpace;
  spatial?: boolean;
  mask?: string;
  out?: string;
  memberships?: string;
  model?: string;
  json?: boolean;
}

export function addSegment(program: Command): void {
  const command = program
    .command('segment')
    .description("group a picture's pixels by color, or a volume's voxels by value")
    .argument('<image>', 'PNG, JPEG, NIfTI or .npy; - is standard input')
    .option('--algorithm <name>', 'any that clusters points; see "softmeans algorithms"', 'fcm')
    .option('--mask <file>', 'cluster only where this picture or volume is not 0')
    .option(
      '-o, --out <file>',
      "paint each cluster in its mean color, as .png; or write a volume's labels in its own format",
    )
    .option('--memberships <file>', 'write a map for each cluster: map.png gives map-0.png, map-1.png…')
    .option('--model <file>', 'save the model: .json or .npz')
    .option('--json', 'print the result as one JSON object')
    .action(segmentFile);
  const {
    missing: _missing,
    missingValues: _values,
    encode: _encode,
    features: _features,
    log: _log,
    columnWeights: _weights,
    names: _names,
    ...common
  } = COMMON_OPTIONS;
  addOptionFlags(command, { ...SEGMENT_OPTIONS, ...common });
  addAlgorithmFlags(command, allAlgorithms().filter(canSegment));
}

async function segmentFile(file: string, flags: Flags): Promise<void> {
  const {
    algorithm: name,
    space,
    spatial,
    mask: maskFile,
    out,
    memberships,
    model: modelFile,
    json,
    ...options
  } = flags;
  const algorithm = findAlgorithm(name);
  const { tolerance } = resolveSettings(algorithm, options);
  const style = styleOf({ out, model: modelFile }, json);
  const { checkResultName, mapName, readMask, writeMaps, writeSegments } = await import('./segment-files.js');
  const inputs = maskFile === undefined ? [file] : [file, maskFile];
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
  const source = await readRaster(file);
  for (const path of [out === '-' ? undefined : out, memberships]) checkResultName(path, source);
  await checkAll(1);
  const mask = maskFile === undefined ? undefined : await readMask(maskFile, source);
  const segmented = await withProgress(tolerance, async (hooks) => {
    const found = await segment(source, { ...options, ...hooks, algorithm: name, space, spatial, mask });
    return { ...found, warnings: found.model.warnings };
  });
  const { model, sizes, outliers, colors } = segmented;
  await checkAll(sizes.length);
  await saveModel(modelFile, model);
  if (out !== undefined) await writeSegments(out, source, segmented);
  if (memberships !== undefined) await writeMaps(memberships, source, segmented);
  const result = { ...resultOf({ ...model, sizes, outliers }, model.features ?? [], model.warnings), colors };
  printResult(result, style, Object.keys(algorithm.options));
}
