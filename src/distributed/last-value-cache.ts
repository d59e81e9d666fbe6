/** The last value that was made, by its key. */
export class Latest<Value> {
  private kept: { key: string; value: Value } | undefined;

  constructor(private readonly drop: (value: Value) => unknown = () => {}) {}

  async get(by: unknown, make: () => Promise<Value>): Promise<Value> {
    const key = JSON.stringify(by);
    if (this.kept?.key !== key) await this.clear();
    this.kept ??= { key, value: await make() };
    return this.kept.value;
  }

  async clear(): Promise<void> {
    const { kept } = this;
    this.kept = undefined;
    if (kept) await this.drop(kept.value);
  }
}
