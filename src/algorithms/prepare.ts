import { Dataset } from '../data/dataset.js';
import { type Frame, REACH, toWorking } from '../data/frame.js';
import { toInput } from '../data/input.js';
import type { Data } from '../data/matrix.js';
import { fitFrame } from '../data/scaling.js';
import { type Survey, surveyData } from '../data/survey.js';
import { distinctRows } from '../engine/sample.js';
import { InputError } from '../errors.js';
import { createPulse } from '../pulse.js';
import { count, show } from '../text.js';
import type { Prepared } from './job.js';
import type { Settings } from './options.js';

/** Everything that can be wrong with the input of a fit is found here, before a back end starts. */
export async function prepare(data: Data, settings: Settings): Promise<Prepared> {
  const { features, weights, missing, scale, clusters, init, signal } = settings;
  const pulse = createPulse(signal);
  await pulse();
  const survey = await surveyData(toInput(data, { features }), weights ?? null, missing, pulse);
  checkNotEmpty(survey);
  const [frame, moments] = await fitFrame(survey, scale, pulse);
  if (typeof init !== 'string') checkCenters(init, clusters, frame);
  const dataset = new Dataset(survey, frame, pulse);
  const distinct = await distinctRows(dataset, clusters);
  if (distinct.rows < clusters) {
    const has = `${count(distinct.rows, 'distinct row')}${weights ? ' with weight' : ''}`;
    const message = `${count(clusters, 'cluster')} were asked for, but the data has only ${has}. Ask for fewer.`;
    throw new InputError('too-many-clusters', message);
  }
  return { dataset, moments, distinct };
}

function checkNotEmpty({ rows, skipped, totalWeight }: Survey): void {
  if (rows === 0) throw new InputError('no-rows', 'The data has no rows.');
  if (skipped.length === rows) {
    const remedy = 'Leave out the columns with the most gaps, or fill them in.';
    throw new InputError('no-rows', `Each of the ${count(rows, 'row')} has a missing value. ${remedy}`);
  }
  if (!(totalWeight > 1e-140)) {
    throw new InputError('invalid-weights', `The weights add up to ${totalWeight}. Give some rows a positive weight.`);
  }
}

function checkCenters(init: readonly ArrayLike<number>[], clusters: number, frame: Frame): void {
  const refuse = (fault: string): never => {
    throw new InputError('invalid-option', `The option init ${fault}`);
  };
  if (init.length !== clusters)
    refuse(`has ${count(init.length, 'center')}, but clusters is ${clusters}. Make them agree.`);
  const features = frame.offset.length;
  for (const [index, center] of init.entries()) {
    if (center.length !== features) {
      refuse(
        `has ${count(center.length, 'value')} in center ${index}. Give one for each of ${count(features, 'feature')}.`,
      );
    }
    const column = toWorking(frame, [center]).findIndex((value, at) => {
      return typeof center[at] !== 'number' || !(Math.abs(value) <= REACH);
    });
    if (column >= 0)
      refuse(`holds ${show(center[column])} in center ${index}, column ${column}. Give a number near the data.`);
  }
}
