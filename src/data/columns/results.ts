/** Tells the columns that hold the results of an earlier clustering. */

/** The columns that are written beside the labels. A name that was taken already has a number after it. */
const SHARE = /^(membership_\d+|top\d+_(cluster|membership))(_\d+)?$/;
const COMPANION = /^(cluster|cluster_name|(typicality|distance)_\d+|top\d+_(typicality|distance))(_\d+)?$/;

/** The positions of our own results among some columns. `distance_1` is one only beside labels and memberships. */
export function resultColumns(columns: readonly string[]): Set<number> {
  const shares = columns.filter((name) => SHARE.test(name)).length;
  const isOutput = shares > 0 && (columns.includes('cluster') || (shares > 1 && columns.includes('membership_0')));
  return new Set(
    [...columns.keys()].filter((col) => isOutput && (SHARE.test(columns[col]) || COMPANION.test(columns[col]))),
  );
}

/** Whether the words of a name say that its whole numbers are the labels of clusters. */
export function namesLabels(words: string): boolean {
  return /^(\S+ )?cluster( (label|\d+))?$|^(seurat clusters|kmeans( labels?)?|leiden|louvain)$/.test(words);
}
