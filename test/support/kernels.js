import { squaredDistance, total } from './data.js';

export const dot = (x, y) => total(x.map((value, j) => value * y[j]));
export const gaussian = (sigma) => (x, y) => Math.exp(-squaredDistance(x, y) / (2 * sigma ** 2));
export const gram = (kernel, rows, columns = rows) => rows.map((x) => columns.map((y) => kernel(x, y)));
export const sharesOf = async (model, rows, options) => (await model.predict(rows, options)).memberships.data;
