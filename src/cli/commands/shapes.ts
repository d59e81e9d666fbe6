import type { Command } from 'commander';
import { allAlgorithms, findAlgorithm } from '../../algorithms/registry.js';
import { TEMPLATE_NAMES } from '../../algorithms/shells/templates/built-in.js';
import { InputError } from '../../errors.js';
import { runFit } from '../../fitting/fit.js';
import { COMMON_OPTIONS } from '../../fitting/options/common.js';
import { resolveSettings } from '../../fitting/options/settings.js';
import { parseValue } from '../../io/option-text.js';
import { checkOutputs } from '../../io/writing/check-outputs.js';
import { saveModel } from '../../io/writing/output.js';
import { checkFormat, MODEL_FORMATS, TABLE_FORMATS } from '../../io/writing/output-format.js';
import { RUN_OPTIONS } from '../../model/options.js';
import { list } from '../../text.js';
import { EDGE_OPTIONS } from '../../vision/edges.js';
import { RANGE_OPTIONS } from '../../vision/range.js';
import { addAlgorithmFlags, isFile, withFiles, withProgress } from '../fitting.js';
import { addOptionFlags, collect } from '../flags.js';
import { addFileFlags } from '../input.js';
import { printWarnings } from '../output/format.js';
import { printResult, styleOf } from '../output/print.js';
import { resultOf } from '../output/result.js';
import type { ShapesInputFlags } from './shapes-input.js';

interface Flags extends ShapesInputFlags {
  model?: string;
  json?: boolean;
}

const SHELL_ALGORITHMS = allAlgorithms().filter(({ tags }) => tags.findsShapes);

export function addShapes(program: Command): void {
  const command = program
    .command('shapes')
    .description('find shapes in a picture, a range image or a cloud of points')
    .argument('<file>', 'a PNG or JPEG picture; a PLY, PCD, PTS or XYZ cloud; or a table of two or three columns')
    .option(
      '--template <name>',
      `find copies of ${TEMPLATE_NAMES.join(', ')}, or of the shape in a JSON file`,
      parseValue,
    )
    .option(
      '--algorithm <name>',
      `${SHELL_ALGORITHMS.map(({ name }) => name).join(', ')} (default: boundaries in the plane, surfaces in space)`,
    )
    .option('--features <x,y>', 'the columns of a table to use (default: all that hold numbers)', collect)
    .option('--ignore <a,b>', 'columns to leave out', collect)
    .option(
      '-o, --out <file>',
      "draw the shapes over the input, as .png or .svg; color the points, as .ply; or label a table's rows",
    )
    .option('--model <file>', 'save the model: .json or .npz')
    .option('--json', 'print the result as one JSON object');
  const { clusters, seed, restarts, maxIterations, tolerance } = COMMON_OPTIONS;
  addOptionFlags(command, {
    clusters: { ...clusters, default: undefined, help: 'how many shapes, if that is known' },
    seed,
    restarts,
    tolerance,
    ...RUN_OPTIONS,
  });
  addOptionFlags(command, { maxIterations: { ...maxIterations, default: undefined } });
  command.optionsGroup('Options for pictures:');
  addOptionFlags(command, EDGE_OPTIONS);
  command.option('--range', 'its values are depths, as planes and surfaces take them to be');
  addOptionFlags(command, RANGE_OPTIONS);
  addFileFlags(command);
  addAlgorithmFlags(command, SHELL_ALGORITHMS);
  command.action(findShapes);
}

async function findShapes(file: string, { model: modelFile, json, ...flags }: Flags): Promise<void> {
  const { out, template } = flags;
  if (flags.algorithm !== undefined && !findAlgorithm(flags.algorithm).tags.findsShapes) {
    throw new InputError(
      'invalid-option',
      `${flags.algorithm} finds no shapes. Choose from ${list(SHELL_ALGORITHMS.map(({ name }) => name))}.`,
    );
  }
  const style = styleOf({ out, model: modelFile }, json);
  await checkOutputs([out, modelFile, '-'], isFile(template) ? [file, template] : [file]);
  checkFormat(out, ...TABLE_FORMATS, 'png', 'svg', 'ply');
  checkFormat(modelFile, ...MODEL_FORMATS);
  const { openShapesInput } = await import('./shapes-input.js');
  const [input, given] = await openShapesInput(file, await withFiles(flags));
  const { points, features, warnings } = input;
  printWarnings(warnings);
  const usual = features.length === 3 ? 'surfaces' : 'boundaries';
  const algorithm = findAlgorithm(flags.algorithm ?? (template === undefined ? usual : 'template-shells'));
  const options = { missing: 'skip', ...given };
  const { tolerance } = resolveSettings(algorithm, options);
  const model = await withProgress(tolerance, (hooks) => runFit(algorithm, points, { ...options, ...hooks })).catch(
    input.reword,
  );
  await saveModel(modelFile, model);
  if (out !== undefined) await input.write(out, model);
  const result = resultOf(model, features, [...warnings, ...model.warnings]);
  printResult(result, style, ['template', 'transform', 'spacing', 'band']);
}
