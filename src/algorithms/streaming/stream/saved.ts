import * as v from 'valibot';
import { InputError, messageOf } from '../../../errors.js';
import { fieldSchemas, parseSaved } from '../../../model/schema.js';
import { STRUCTURES } from './options.js';
import { STREAM_VERSION, type StateOptions, StreamState } from './state.js';

/** Opens the parsed JSON of a stream. `resolve` checks its options. */
export function parseStream(
  saved: { streamVersion: unknown },
  resolve: (options: unknown) => StateOptions,
): StreamState {
  const { streamVersion } = saved;
  if (typeof streamVersion === 'number' && streamVersion > STREAM_VERSION) {
    throw new InputError(
      'newer-format',
      `The stream has format ${streamVersion}, but this release reads up to ${STREAM_VERSION}. Upgrade softmeans.`,
    );
  }
  const { finite, positive, whole } = fieldSchemas();
  const values = v.pipe(v.array(finite), v.minLength(1));
  const names = v.nullable(v.array(v.string()));
  const schema = v.object({
    streamVersion: v.literal(STREAM_VERSION),
    options: v.unknown(),
    rows: whole,
    skipped: whole,
    fault: v.nullable(v.string()),
    objective: finite,
    held: v.array(v.object({ names, values, weight: positive })),
    begun: v.nullable(
      v.object({
        features: names,
        frame: v.object({ offset: values, scale: v.array(positive), unit: positive }),
        spherical: v.exactOptional(v.literal(true)),
        sample: v.exactOptional(v.pipe(v.array(v.object({ values, weight: positive })), v.minLength(1))),
        structures: v.pipe(
          v.array(
            v.object({
              mean: values,
              covariance: values,
              weight: finite,
              rows: positive,
              age: positive,
              idle: finite,
              tag: v.exactOptional(whole),
            }),
          ),
          v.minLength(1),
        ),
      }),
    ),
  });
  try {
    const parsed = parseSaved(schema, saved);
    const options = resolve(parsed.options);
    const { begun } = parsed;
    if (
      begun &&
      begun.structures.length > (options.maxSubclusters ?? STRUCTURES[begun.sample ? 'density' : 'typicality'])
    )
      throw new Error('it has too many structures');
    const state = StreamState.restore({ ...parsed, options });
    const own = state.begun?.structures.all[0];
    const named =
      (begun?.features ?? state.transform?.restore(begun?.frame.offset ?? []) ?? begun?.frame.offset)?.length ?? 0;
    const lists = begun
      ? [
          begun.frame.scale,
          { length: state.transform?.width(named) ?? named },
          ...begun.structures.map(({ mean }) => mean),
          ...(begun.sample ?? []).map((row) => row.values),
        ]
      : [];
    const stride = state.begun?.covariance === 'full' ? lists[0].length + 1 : 1;
    const isCovariance = ({ covariance }: { covariance: number[] }): boolean =>
      covariance.length === own?.covariance.length && covariance.every((value, at) => at % stride > 0 || value > 0);
    if (lists.some(({ length }) => length !== own?.mean.length) || begun?.structures.every(isCovariance) === false) {
      throw new Error('its structures do not suit its features');
    }
    return state;
  } catch (error) {
    throw new InputError(
      'invalid-stream',
      `The saved stream is damaged (${messageOf(error)}). Restore the file, or start afresh.`,
    );
  }
}
