// Targets as 16-bit codes, eight to a panel, and their products with rows. A target is a center, the head of a group of
// centers, or an axis. A panel has three lines of eight: a constant, a factor and a number for each target. Then come
// its codes, as [pair of features][target].
import { splat } from '../math';
import { VECTOR } from '../tile';
import { CODED_HEADER, codedBytes, encode, pointBytes } from './rows';

export const PANEL: usize = 8;
/** The bytes of one value for each target of a panel. */
export const PANEL_LINE: usize = 4 * PANEL;
const FACTORS: usize = PANEL_LINE;
const NUMBERS: usize = 2 * PANEL_LINE;
const CODES: usize = 3 * PANEL_LINE;

/** What a squared length may be wrong by, as a share of itself. */
export const ROUNDING: f32 = 2e-5;

export function panelBytes(features: usize): usize {
  return CODES + ((features + 1) / 2) * PANEL_LINE;
}

export function numberIn(panel: usize, place: usize): i32 {
  return load<i32>(panel + 4 * place, NUMBERS);
}

/**
 * Fills panels with the points that `numbers` lists. Where that has −1, the place scores too high to be chosen. A score
 * is then ‖v‖² − 2 x · v, or for axes x · v. `spare` has room for one point's codes.
 */
export function fillPanels(
  points: usize,
  features: usize,
  numbers: usize,
  places: usize,
  panels: usize,
  areAxes: bool,
  spare: usize,
): void {
  const bytes = pointBytes(features);
  for (let place: usize = 0; place < places; place++) {
    const number = load<i32>(numbers + 4 * place);
    const own = panels + (place / PANEL) * panelBytes(features) + 4 * (place % PANEL);
    if (number >= 0) encode(points + <usize>number * bytes, bytes, spare);
    else memory.fill(spare, 0, codedBytes(features));
    const constant: f32 = areAxes ? 0 : number >= 0 ? (1 - ROUNDING) * load<f32>(spare, 4) : Infinity;
    store<f32>(own, constant);
    store<f32>(own, (areAxes ? -1 : 2) * load<f32>(spare), FACTORS);
    store<i32>(own, number, NUMBERS);
    for (let pair: usize = 0; pair < (features + 1) / 2; pair++)
      store<u32>(own + pair * PANEL_LINE, load<u32>(spare + 4 * pair, CODED_HEADER), CODES);
  }
}

function storeScores(out: usize, panel: usize, row: usize, low: v128, high: v128): void {
  const quantum = v128.load32_splat(row);
  const first = f32x4.mul(f32x4.mul(f32x4.convert_i32x4_s(low), quantum), v128.load(panel, FACTORS));
  const second = f32x4.mul(f32x4.mul(f32x4.convert_i32x4_s(high), quantum), v128.load(panel, FACTORS + VECTOR));
  v128.store(out, f32x4.sub(v128.load(panel), first));
  v128.store(out, f32x4.sub(v128.load(panel, VECTOR), second), VECTOR);
}

/** The bytes of an entry in a list of rows to score: the address of the row's codes, and that of its first score. */
export const ENTRY: usize = 8;

/**
 * Scores the rows of a list against some panels. The list has a multiple of four entries. `slack` is added to each
 * product of codes, so that whatever their rounding, no score is too high.
 */
export function score(list: usize, listEnd: usize, first: usize, count: usize, features: usize, slack: i32): void {
  const bytes = panelBytes(features);
  const start = i32x4.splat(slack);
  for (let index: usize = 0; index < count; index++) {
    const panel = first + index * bytes;
    const end = panel + bytes;
    for (let entry = list; entry < listEnd; entry += 4 * ENTRY) {
      let rowA = <usize>load<u32>(entry);
      let rowB = <usize>load<u32>(entry, ENTRY);
      let rowC = <usize>load<u32>(entry, 2 * ENTRY);
      let rowD = <usize>load<u32>(entry, 3 * ENTRY);
      let a0 = start;
      let a1 = start;
      let b0 = start;
      let b1 = start;
      let c0 = start;
      let c1 = start;
      let d0 = start;
      let d1 = start;
      let codes = panel + CODES;
      do {
        const low = v128.load(codes);
        const high = v128.load(codes, VECTOR);
        let pair = v128.load32_splat(rowA, CODED_HEADER);
        a0 = i32x4.add(a0, i32x4.dot_i16x8_s(low, pair));
        a1 = i32x4.add(a1, i32x4.dot_i16x8_s(high, pair));
        pair = v128.load32_splat(rowB, CODED_HEADER);
        b0 = i32x4.add(b0, i32x4.dot_i16x8_s(low, pair));
        b1 = i32x4.add(b1, i32x4.dot_i16x8_s(high, pair));
        pair = v128.load32_splat(rowC, CODED_HEADER);
        c0 = i32x4.add(c0, i32x4.dot_i16x8_s(low, pair));
        c1 = i32x4.add(c1, i32x4.dot_i16x8_s(high, pair));
        pair = v128.load32_splat(rowD, CODED_HEADER);
        d0 = i32x4.add(d0, i32x4.dot_i16x8_s(low, pair));
        d1 = i32x4.add(d1, i32x4.dot_i16x8_s(high, pair));
        rowA += 4;
        rowB += 4;
        rowC += 4;
        rowD += 4;
        codes += PANEL_LINE;
      } while (codes < end);
      const offset = index * PANEL_LINE;
      inline.always(storeScores(load<u32>(entry, 4) + offset, panel, load<u32>(entry), a0, a1));
      inline.always(storeScores(load<u32>(entry, ENTRY + 4) + offset, panel, load<u32>(entry, ENTRY), b0, b1));
      inline.always(storeScores(load<u32>(entry, 2 * ENTRY + 4) + offset, panel, load<u32>(entry, 2 * ENTRY), c0, c1));
      inline.always(storeScores(load<u32>(entry, 3 * ENTRY + 4) + offset, panel, load<u32>(entry, 3 * ENTRY), d0, d1));
    }
  }
}

/** The scores that `select` sums up by their least. */
export const CHUNK_BYTES: usize = 8 * VECTOR;

/** Fills up a row's scores to whole chunks, with scores that are never chosen. Gives their new end. */
export function padScores(scores: usize, end: usize): usize {
  let at = end;
  for (; (at - scores) % CHUNK_BYTES > 0; at += VECTOR) v128.store(at, splat(Infinity));
  return at;
}

/** Adds their prices to the scores of so many targets, which lie in their order. */
export function pricePanels(panels: usize, features: usize, prices: usize, count: usize): void {
  for (let number: usize = 0; number < count; number++) {
    const own = panels + (number / PANEL) * panelBytes(features) + 4 * (number % PANEL);
    const price = load<f32>(prices + 4 * number);
    store<f32>(own, load<f32>(own) + (price - ROUNDING * abs(price)));
  }
}
