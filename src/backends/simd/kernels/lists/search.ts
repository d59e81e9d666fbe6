// Each row's short list: its nearest centers among all, or among those of its nearest groups.
import { LINE, TILE_ROWS } from '../tile';
import { EUCLIDEAN } from './formulas';
import { ENTRY, PANEL, PANEL_LINE, padScores, panelBytes, ROUNDING, score } from './panels';
import { Plan } from './plan';
import { codedBytes, encode, pointBytes, squaredLength, untile } from './rows';
import { aimAtTargets, measured, resetMeasured, select, selectAmongAll } from './select';
import { weigh } from './weigh';

/** The rows that are scored against all targets at a time. */
const STRIP_ROWS: usize = 16;

/** Lists a strip of rows, whose codes and scores lie so many bytes apart. */
function listStrip(entries: usize, codes: usize, codeStride: usize, scores: usize, scoreStride: usize): usize {
  for (let row: usize = 0; row < STRIP_ROWS; row++) {
    store<u32>(entries + row * ENTRY, codes + row * codeStride);
    store<u32>(entries + row * ENTRY, scores + row * scoreStride, 4);
  }
  return entries + STRIP_ROWS * ENTRY;
}

/**
 * Turns a point's coordinates along some axes into a shorter point, with one more value: a bound on the length of the
 * rest. The product of two such points is no less than that of the whole ones, but for their `error`.
 */
function appendRest(reduced: usize, axes: usize, squared: f32, error: f32): void {
  memory.fill(reduced + 4 * axes, 0, pointBytes(axes + 1) - 4 * axes);
  const along = max<f32>(0, sqrt(squaredLength(reduced, pointBytes(axes + 1))) - error * sqrt(squared));
  store<f32>(reduced + 4 * axes, sqrt(max<f32>(0, squared - along * along)));
}

/** Completes the reduced points of some centers, which have their coordinates along the axes already. */
export function reduceCenters(points: usize, count: usize, features: usize, reduced: usize, axes: usize): void {
  const bytes = pointBytes(features);
  for (let i: usize = 0; i < count; i++)
    appendRest(reduced + i * pointBytes(axes + 1), axes, squaredLength(points + i * bytes, bytes), ROUNDING / 4);
}

/** Writes the codes of a strip's reduced points. They keep the squared lengths of the whole ones. */
function reduceStrip(plan: Plan, codes: usize, own: usize): void {
  const entries = own + plan.entriesAt;
  const scores = own + plan.scoresAt;
  const stride = codedBytes(plan.features);
  const end = listStrip(entries, codes, stride, scores, plan.scoreBytes);
  score(entries, end, plan.axes, (plan.axisCount + PANEL - 1) / PANEL, plan.features, 0);
  for (let row: usize = 0; row < STRIP_ROWS; row++) {
    const squared = load<f32>(codes + row * stride, 4);
    const point = scores + row * plan.scoreBytes;
    appendRest(point, plan.axisCount, squared, plan.axisError);
    encode(point, pointBytes(plan.codedFeatures), own + plan.reducedAt + row * codedBytes(plan.codedFeatures));
  }
}

/** Writes the lists of so many rows among all targets of some panels. They are `listBytes` apart. */
function searchAll(
  plan: Plan,
  points: usize,
  rows: usize,
  own: usize,
  panels: usize,
  panelList: usize,
  count: usize,
  numbers: usize,
  distances: usize,
  listBytes: usize,
): void {
  const stride = codedBytes(plan.features);
  const entries = own + plan.entriesAt;
  const scores = own + plan.scoresAt;
  const scoreBytes = plan.scoreBytes;
  for (let first: usize = 0; first < rows; first += STRIP_ROWS) {
    const codes = own + plan.codesAt + first * stride;
    if (plan.axisCount > 0) reduceStrip(plan, codes, own);
    const scored = plan.axisCount > 0 ? own + plan.reducedAt : codes;
    const end = listStrip(entries, scored, codedBytes(plan.codedFeatures), scores, scoreBytes);
    score(entries, end, panels, count, plan.codedFeatures, plan.slack);
    for (let row = first; row < min(rows, first + STRIP_ROWS); row++) {
      const line = scores + (row - first) * scoreBytes;
      const squared = load<f32>(own + plan.codesAt + row * stride, 4);
      const point = points + row * pointBytes(plan.features);
      const at = row * listBytes;
      select(point, squared, line, padScores(line, line + count * PANEL_LINE), panelList, numbers + at, distances + at);
    }
  }
}

function firstPanelOf(plan: Plan, group: usize): usize {
  return load<u32>(plan.groupStarts + 4 * group);
}

/** Sorts the pairs of a row and one of its probed groups by the group, and scores each group's rows at once. */
function scoreGroups(plan: Plan, rows: usize, own: usize): void {
  const probed = own + plan.probedAt;
  const cursors = own + plan.cursorsAt;
  const entries = own + plan.entriesAt;
  memory.fill(cursors, 0, 4 * plan.groups);
  for (let at = probed; at < probed + 4 * rows * plan.probes; at += 4) {
    const cursor = cursors + 4 * load<u32>(at);
    store<u32>(cursor, load<u32>(cursor) + 1);
  }
  for (let group: usize = 0, next = entries; group < plan.groups; group++) {
    const count = load<u32>(cursors + 4 * group);
    store<u32>(cursors + 4 * group, next);
    next += ((count + 3) / 4) * 4 * ENTRY;
  }
  for (let row: usize = 0; row < rows; row++) {
    let scores = own + plan.scoresAt + row * plan.scoreBytes;
    for (let probe: usize = 0; probe < plan.probes; probe++) {
      const group = load<u32>(probed + 4 * (row * plan.probes + probe));
      const entry = load<u32>(cursors + 4 * group);
      store<u32>(cursors + 4 * group, entry + ENTRY);
      store<u32>(entry, own + plan.codesAt + row * codedBytes(plan.features));
      store<u32>(entry, scores, 4);
      scores += (firstPanelOf(plan, group + 1) - firstPanelOf(plan, group)) * PANEL_LINE;
    }
  }
  for (let group: usize = 0, start = entries; group < plan.groups; group++) {
    let end = <usize>load<u32>(cursors + 4 * group);
    if (end === start) continue;
    for (; (end - start) % (4 * ENTRY) > 0; end += ENTRY) store<u64>(end, load<u64>(start));
    const first = firstPanelOf(plan, group);
    const panels = plan.panels + first * panelBytes(plan.features);
    score(start, end, panels, firstPanelOf(plan, group + 1) - first, plan.features, plan.slack);
    start = end;
  }
}

function searchGroups(plan: Plan, points: usize, rows: usize, own: usize, numbers: usize, distances: usize): void {
  const stride = pointBytes(plan.features);
  const probed = own + plan.probedAt;
  const probeBytes = 4 * plan.probes;
  const headPanels = (plan.groups + PANEL - 1) / PANEL;
  aimAtTargets(plan.heads, stride, plan.probes, own + plan.summaryAt, 0);
  searchAll(
    plan,
    points,
    rows,
    own,
    plan.headPanels,
    plan.headPanelList,
    headPanels,
    probed,
    probed + rows * probeBytes,
    probeBytes,
  );
  scoreGroups(plan, rows, own);
  aimAtTargets(plan.centers, stride, plan.length, own + plan.summaryAt, 0);
  const rowPanels = own + plan.rowPanelsAt;
  for (let row: usize = 0; row < rows; row++) {
    let count: usize = 0;
    for (let at = probed + row * probeBytes; at < probed + (row + 1) * probeBytes; at += 4) {
      for (let panel = firstPanelOf(plan, load<u32>(at)); panel < firstPanelOf(plan, load<u32>(at) + 1); panel++)
        store<u32>(rowPanels + 4 * count++, load<u32>(plan.panelList + 4 * panel));
    }
    const line = own + plan.scoresAt + row * plan.scoreBytes;
    const squared = load<f32>(own + plan.codesAt + row * codedBytes(plan.features), 4);
    const at = 4 * row * plan.length;
    select(
      points + row * stride,
      squared,
      line,
      padScores(line, line + count * PANEL_LINE),
      rowPanels,
      numbers + at,
      distances + at,
    );
  }
}

/**
 * Finds and weighs the lists of so many rows, which begin at a tile and at the row `first` of their batch. `own` is the
 * thread's own memory. Gives the number of distances that it has measured.
 */
export function searchLists(plan: Plan, tiles: usize, first: usize, rows: usize, own: usize): i32 {
  const stride = pointBytes(plan.features);
  const points = plan.points + first * stride;
  const tileBytes = plan.columns * LINE;
  for (let done: usize = 0; done < rows; done += TILE_ROWS) {
    untile(tiles + (done / TILE_ROWS) * tileBytes, plan.features, points + done * stride);
    for (let row = done; row < done + TILE_ROWS; row++)
      encode(points + row * stride, stride, own + plan.codesAt + row * codedBytes(plan.features));
  }
  resetMeasured();
  const listBytes = 4 * plan.length;
  const numbers = plan.clusters + first * listBytes;
  const distances = plan.distances + first * listBytes;
  if (plan.probes > 0) searchGroups(plan, points, rows, own, numbers, distances);
  else {
    aimAtTargets(plan.centers, stride, plan.length, own + plan.summaryAt, plan.prices);
    if (plan.formula === EUCLIDEAN)
      searchAll(plan, points, rows, own, plan.panels, plan.panelList, plan.panelCount, numbers, distances, listBytes);
    else
      for (let row: usize = 0, at: usize = 0; row < rows; row++, at += listBytes)
        selectAmongAll(
          points + row * stride,
          plan.formula,
          plan.features,
          plan.centerCount,
          numbers + at,
          distances + at,
        );
  }
  for (let done: usize = 0; done < rows; done += TILE_ROWS)
    weigh(plan, tiles + (done / TILE_ROWS) * tileBytes, first + done, min<usize>(TILE_ROWS, rows - done));
  return measured;
}
