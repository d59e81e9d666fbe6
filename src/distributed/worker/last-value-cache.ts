/** The last value that was made, by its key. */
export class LastValueCache<Value> {
  private cached: { key: string; value: Value } | undefined;

  constructor(private readonly drop: (value: Value) => unknown = () => {}) {}

  async get(by: unknown, make: () => Promise<Value>): Promise<Value> {
    const key = JSON.stringify(by);
    if (this.cached?.key !== key) await this.clear();
    this.cached ??= { key, value: await make() };
    return this.cached.value;
  }

  async clear(): Promise<void> {
    const { cached } = this;
    this.cached = undefined;
    if (cached) await this.drop(cached.value);
  }
}
