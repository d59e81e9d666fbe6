import type { Command } from 'commander';
import { allAlgorithms, findAlgorithm } from '../algorithms/registry.js';
import { InputError } from '../errors.js';
import { COMMON_OPTIONS } from '../fitting/options.js';
import { resolveSettings } from '../fitting/settings.js';
import { readImage } from '../io/image.js';
import { checkOutputs, writeOutput } from '../io/output.js';
import { checkFormat } from '../io/output-format.js';
import { encodePng } from '../vision/codec.js';
import { type ColorSpace, SPACE } from '../vision/color.js';
import { canSegment, segment } from '../vision/segment.js';
import { addAlgorithmFlags, withProgress } from './fitting.js';
import { addOptionFlags } from './flags.js';
import { printResult, saveModel, styleOf } from './output.js';
import { resultOf } from './result.js';

interface Flags {
  algorithm: string;
  space?: ColorSpace;
  out?: string;
  memberships?: string;
  model?: string;
  json?: boolean;
}

export function addSegment(program: Command): void {
  const command = program
    .command('segment')
    .description("group a picture's pixels by color")
    .argument('<image>', 'PNG or JPEG; - is standard input')
    .option('--algorithm <name>', 'any that clusters points; see "softmeans algorithms"', 'fcm')
    .option('--out <file.png>', 'paint each cluster in its mean color, and outliers in magenta')
    .option('--memberships <file.png>', 'write a grey map for each cluster, as file-0.png, file-1.png…')
    .option('--model <file>', 'save the model, as JSON')
    .option('--json', 'print the result as one JSON object')
    .action(segmentFile);
  const { missing: _missing, missingValues: _values, encode: _encode, features: _features, ...common } = COMMON_OPTIONS;
  addOptionFlags(command, { space: SPACE, ...common });
  addAlgorithmFlags(command, allAlgorithms().filter(canSegment));
}

async function segmentFile(file: string, flags: Flags): Promise<void> {
  const { algorithm: name, space, out, memberships, model: modelFile, json, ...options } = flags;
  const algorithm = findAlgorithm(name);
  const { tolerance } = resolveSettings(algorithm, options);
  const style = styleOf({ out, model: modelFile }, json);
  const other = [out === '-' ? undefined : out, memberships].find(
    (path) => path !== undefined && !/\.png$/i.test(path),
  );
  if (other !== undefined)
    throw new InputError(
      'invalid-option',
      `Cannot write ${other}: pictures are written as PNG. End the name with .png.`,
    );
  const mapFile = (cluster: number): string | undefined => memberships?.replace(/\.png$/i, `-${cluster}$&`);
  await checkOutputs([out, modelFile, mapFile(0)], [file]);
  checkFormat(modelFile, 'json');
  const image = await readImage(file);
  const segmented = await withProgress(tolerance, async (hooks) => {
    const found = await segment(image, { ...options, ...hooks, algorithm: name, space });
    return { ...found, warnings: found.model.warnings };
  });
  const { model, sizes, outliers, colors } = segmented;
  const maps = memberships === undefined ? [] : sizes.map((_, cluster) => mapFile(cluster) as string);
  await checkOutputs([out, modelFile, ...maps], [file]);
  await saveModel(modelFile, model);
  if (out !== undefined) await writeOutput(out, [await encodePng(segmented.paint())]);
  if (maps.length > 0)
    for await (const map of segmented.membershipMaps())
      await writeOutput(maps.shift() as string, [await encodePng(map)]);
  const result = { ...resultOf({ ...model, sizes, outliers }, model.features ?? [], model.warnings), colors };
  printResult(result, style, Object.keys(algorithm.options));
}
