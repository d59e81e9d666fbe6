/** What the page asks of the worker, and the same as code. */
import { findAlgorithm } from '../src/algorithms/registry.js';

export interface Request {
  algorithm: string;
  options: Record<string, unknown>;
  /** Null for a picture. */
  features: string[] | null;
}

export function findsShapes(algorithm: string): boolean {
  return findAlgorithm(algorithm).tags.findsShapes;
}

export function takesCategories(algorithm: string): boolean {
  return findAlgorithm(algorithm).tags.input === 'categories';
}

function literal(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  return typeof value === 'string' && /^[\w .+-]*$/.test(value) ? `'${value}'` : JSON.stringify(value);
}

function objectOf(options: Record<string, unknown>): string {
  const entries = Object.entries(options).map(([name, value]) => `${name}: ${literal(value)}`);
  return entries.length > 0 ? `, { ${entries.join(', ')} }` : '';
}

export function codeFor({ algorithm, options, features }: Request): string {
  const name = algorithm.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
  const imported = `import { ${name} } from 'softmeans';\n`;
  if (features)
    return `${imported}\n// rows is an array of records.\nconst model = await ${name}(rows${objectOf({ features, missing: 'skip', ...options })});\n`;
  const decoded =
    "from 'softmeans/vision';\n\n// bytes is the picture's file.\nconst image = await decodeImage(bytes);\n";
  if (findsShapes(algorithm))
    return `${imported}import { decodeImage, edgePoints } ${decoded}const model = await ${name}(edgePoints(image)${objectOf(options)});\n`;
  return `import { decodeImage, segment } ${decoded}const { model, labels } = await segment(image${objectOf({ algorithm, ...options })});\n`;
}
