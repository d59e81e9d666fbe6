/** A request as a program. */
import { findAlgorithm } from '../src/algorithms/registry.js';
import { optionsOf } from '../src/fitting/options/settings.js';
import { definedOnly } from '../src/option-spec.js';
import { EDGE_OPTIONS } from '../src/vision/edges.js';
import type { Kind, Request } from './settings.js';

function literal(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  return typeof value === 'string' && /^[\w .+-]*$/.test(value) ? `'${value}'` : JSON.stringify(value);
}

/** The last argument of a call. `written` are entries that are code already. */
function argumentOf(options: Record<string, unknown>, written: readonly string[] = []): string {
  const entries = [
    ...Object.entries(definedOnly(options)).map(([name, value]) => `${name}: ${literal(value)}`),
    ...written,
  ];
  return entries.length > 0 ? `, { ${entries.join(', ')} }` : '';
}

/** `features` are the columns that a table's fit reads. */
export function codeFor(kind: Kind, { algorithm, options, earlier }: Request, features: readonly string[]): string {
  const name = algorithm.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
  const found = findAlgorithm(algorithm);
  const among = (specs: object, isIn: boolean = true): Record<string, unknown> =>
    Object.fromEntries(Object.entries(options).filter(([option]) => option in specs === isIn));
  const imported = `import { ${name} } from 'softmeans';\n`;
  if (kind === 'table') {
    const { weights, ...own } = among(optionsOf(found));
    const written = [
      ...(weights ? [`weights: rows.map((row) => row[${literal(weights)}])`] : []),
      ...(earlier ? ['init: earlier'] : []),
    ];
    const note = `// rows is an array of records${earlier ? ', and earlier is the saved model' : ''}.`;
    return `${imported}\n${note}\nconst model = await ${name}(rows${argumentOf({ features, missing: 'skip', ...definedOnly(own) }, written)});\n`;
  }
  const decoded =
    "from 'softmeans/vision';\n\n// bytes is the picture's file.\nconst image = await decodeImage(bytes);\n";
  if (!found.tags.findsShapes)
    return `import { decodeImage, segment } ${decoded}const { model, labels } = await segment(image${argumentOf({ algorithm, ...options })});\n`;
  const points = `edgePoints(image${argumentOf(among(EDGE_OPTIONS))})`;
  return `${imported}import { decodeImage, edgePoints } ${decoded}const model = await ${name}(${points}${argumentOf(among(EDGE_OPTIONS, false))});\n`;
}
