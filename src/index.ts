export * from './algorithms/catalog.js';
export { loadModel } from './algorithms/load.js';
export type { Model, SavedModel } from './algorithms/model.js';
export type { CommonOptions, PredictOptions, Progress } from './algorithms/options.js';
export type { Prediction } from './algorithms/predict.js';
export { fit } from './algorithms/registry.js';
export type { Data, Matrix, RowSource } from './data/matrix.js';
export { DeviceError, InputError, type Warning } from './errors.js';
