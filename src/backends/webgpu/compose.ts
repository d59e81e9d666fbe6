import { shaders } from './shaders.generated.js';

/**
 * The constants in front of a module. Numbers become u32 constants, or f32 if they are fractions or huge. Strings
 * replace their name in the text.
 */
export type Constants = Record<string, number | boolean | string>;

const INCLUDE = /^@include (\S+)/gm;
const DIRECTIVE = /^enable \w+;/gm;

/** A module's text, whose first line lists its files, and the name of its skeleton, which profilers show. */
export interface Source {
  label: string;
  code: string;
}

/** The shaders that few fits need are kept out of the first download. */
async function loadRareShader(file: string): Promise<string> {
  const { shaders: rare } = await import('./more-shaders.generated.js');
  return rare[file];
}

/** One WGSL module from a skeleton and the files that fill its holes. WGSL minds only that directives come first. */
export async function compose(files: readonly string[], constants: Constants): Promise<Source> {
  const all = new Set([...files, 'parts/math']);
  let text = '';
  for (const file of all) {
    const own = shaders[file] ?? (await loadRareShader(file));
    for (const [, included] of own.matchAll(INCLUDE)) all.add(included);
    text += `${own.replace(INCLUDE, '')}\n`;
  }
  const header: string[] = [...(text.match(DIRECTIVE) ?? [])];
  for (const [name, value] of Object.entries(constants)) {
    if (typeof value === 'string') text = text.replaceAll(name, value);
    else if (text.includes(name)) header.push(`const ${name} = ${literal(value)};`);
  }
  return {
    label: files[0],
    code: `// ${[...all].join(' ')}\n${header.join('\n')}\n${unroll(text.replace(DIRECTIVE, ''), constants)}`,
  };
}

function literal(value: number | boolean): string {
  if (typeof value === 'boolean') return String(value);
  return Number.isSafeInteger(value) ? `${value}u` : `${value.toExponential()}f`;
}

const LOOP = /@unroll(?:\((\w+)\))? (for \(var (\w+) = (\d+)u; \3 < (\w+); \3\+\+\) \{)/;

/**
 * Writes out each loop marked `@unroll`, or `@unroll(FLAG)` if the flag is true. Only with constant indices do private
 * arrays become registers, and no driver can be trusted to unroll long loops by itself.
 */
function unroll(text: string, constants: Constants): string {
  const match = LOOP.exec(text);
  if (!match) return text;
  const [whole, flag, head, counter, from, limit] = match;
  const opening = match.index + whole.length;
  const closing = closingBrace(text, opening);
  const body = unroll(text.slice(opening, closing), constants);
  const end = Number(constants[limit] ?? Number.parseInt(limit, 10));
  const isKept = flag && !constants[flag];
  if (!isKept && Number.isNaN(end)) throw new Error(`The bound ${limit} of an unrolled loop is not a known constant.`);
  const copy = (_: unknown, turn: number): string => `{ const ${counter} = ${Number(from) + turn}u;${body}}\n`;
  const loop = isKept ? `${head}${body}}` : Array.from({ length: end - Number(from) }, copy).join('');
  return text.slice(0, match.index) + loop + unroll(text.slice(closing + 1), constants);
}

function closingBrace(text: string, from: number): number {
  let at = from;
  for (let depth = 1; depth > 0 && at < text.length; at++) {
    if (text[at] === '{') depth++;
    else if (text[at] === '}') depth--;
  }
  return at - 1;
}
