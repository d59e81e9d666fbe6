// What an editor shows of the package.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { API, SignatureKind, SymbolFlags } from 'typescript/sync';
import { expect, test } from 'vitest';
import { ROOT } from './support/shell.js';

/** What is documented as not to be read, and the types of other libraries. */
const OPAQUE = ['state', 'frame', 'SavedStream', 'ArrowTable'];

test('every export, option and field has a doc comment', () => {
  const { exports } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const entries = Object.values(exports).flatMap(({ types }) => (types ? join(ROOT, types) : []));
  const api = new API({ cwd: ROOT });
  const { checker } = api.createProgram(entries, { strict: true, skipLibCheck: true }).getProject();
  const seen = new Set();
  const bare = new Set();
  const fileOf = (symbol) => /dist\/types\/(.*)\.d\.ts$/.exec(symbol.declarations[0]?.path)?.[1];
  let checked = 0;

  function visitSymbol(symbol) {
    if (!fileOf(symbol) || symbol.name.startsWith('__')) return;
    checked++;
    if (checker.getDocumentationCommentOfSymbol(symbol) === '') bare.add(`${fileOf(symbol)}: ${symbol.name}`);
    if (OPAQUE.includes(symbol.name)) return;
    visit(symbol.flags & SymbolFlags.Type ? checker.getDeclaredTypeOfSymbol(symbol) : checker.getTypeOfSymbol(symbol));
  }

  function visit(type) {
    if (seen.has(type.id) || OPAQUE.includes(type.getSymbol()?.name)) return;
    seen.add(type.id);
    if (type.isUnionType() || type.isIntersectionType()) return type.getTypes().forEach(visit);
    if (!type.isObjectType()) return;
    if (type.isTypeReference()) checker.getTypeArguments(type).forEach(visit);
    checker.getPropertiesOfType(type).forEach(visitSymbol);
    for (const signature of checker.getSignaturesOfType(type, SignatureKind.Call))
      [...checker.getTypeOfSymbol(signature.getParameters()), signature.getReturnType()].forEach(visit);
  }

  try {
    for (const symbol of entries.flatMap((file) => checker.getExportsOfModule(checker.getSymbolOfSourceFile(file))))
      visitSymbol(symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  } finally {
    api.close();
  }
  expect(checked).toBeGreaterThan(500);
  expect([...bare].sort()).toEqual([]);
});
