export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

const drawnFrom: Map<string, readonly unknown[]> = new Map();

/** Fills an element anew, unless all that it is drawn from is what it was. So it keeps its focus and what is open. */
export function fill(
  id: string,
  sources: readonly unknown[],
  draw: () => (Node | string | false | null | undefined)[],
): void {
  const before = drawnFrom.get(id);
  if (before?.length === sources.length && sources.every((source, at) => source === before[at])) return;
  drawnFrom.set(id, sources);
  byId(id).replaceChildren(...draw().filter((child): child is Node | string => Boolean(child)));
}
