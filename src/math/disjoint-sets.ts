/** Union-find. The root of a set is its least member. */
export class DisjointSets {
  private readonly parents: Int32Array;

  constructor(size: number) {
    this.parents = Int32Array.from({ length: size }, (_, item) => item);
  }

  rootOf(item: number): number {
    const { parents } = this;
    let at = item;
    for (; parents[at] !== at; at = parents[at]) parents[at] = parents[parents[at]];
    return at;
  }

  join(a: number, b: number): void {
    const one = this.rootOf(a);
    const other = this.rootOf(b);
    this.parents[Math.max(one, other)] = Math.min(one, other);
  }

  roots(): Int32Array {
    return this.parents.map((_, item) => this.rootOf(item));
  }
}
