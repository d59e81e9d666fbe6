/** Models travel as the bytes of their files. So the server needs no state, and a new one can take over. */

import { loadModel } from '../../algorithms/registry.js';
import { InputError, messageOf } from '../../errors.js';
import { asBytes } from '../../math/arrays.js';
import { isZip } from '../../model/binary/unzip.js';
import type { Model } from '../../model/model.js';
import { type SentArray, valuesOf } from './arrays.js';

/** The latest models stay parsed, up to so many, and so many bytes. */
const KEPT = { models: 8, bytes: 2 ** 26 };

function parse(bytes: Uint8Array): Model {
  if (isZip(bytes)) return loadModel(bytes);
  let saved: unknown;
  try {
    saved = JSON.parse(new TextDecoder().decode(bytes));
  } catch (error) {
    throw new InputError('invalid-model', `The file is not a saved model (${messageOf(error)}).`);
  }
  return loadModel(saved);
}

export class Models {
  private readonly latest: { bytes: Uint8Array; model: Model }[] = [];

  async open(array: SentArray): Promise<Model> {
    const bytes = asBytes(await valuesOf(array));
    const known = this.latest.find((own) => Buffer.compare(own.bytes, bytes) === 0);
    return known?.model ?? this.keep(bytes.slice(), parse(bytes));
  }

  /** A model as a result: its bytes, its centers if they are numbers, and the fields that are meant to be read. */
  describe(model: Model): object {
    const { transforms: _transforms, frame: _frame, state: _state, warnings: _warnings, labels, ...fields } = model;
    const bytes = model.toBytes();
    this.keep(bytes, model);
    const { centers, clusters } = model;
    const cols = centers[0]?.length ?? model.frame.offset.length;
    if (model.state.categories) return { model: bytes, labels, fields };
    const data = new Float64Array(clusters * cols);
    for (const [cluster, center] of centers.entries()) data.set(center, cluster * cols);
    return { model: bytes, labels, fields: { ...fields, centers: { data, rows: clusters, cols } } };
  }

  private keep(bytes: Uint8Array, model: Model): Model {
    const { latest } = this;
    latest.unshift({ bytes, model });
    const held = (): number => latest.reduce((total, own) => total + own.bytes.length + own.model.labels.byteLength, 0);
    while (latest.length > KEPT.models || held() > KEPT.bytes) latest.pop();
    return model;
  }
}
