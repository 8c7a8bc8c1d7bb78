/** A hash table keyed by three integers. Any block of a map is one look-up away. */
export class BlockTable<T> {
  /** In order of insertion. */
  readonly values: T[] = [];
  /** Four integers a slot: x, y, z, and the value's index plus one. */
  private slots = new Int32Array(4 * 64);

  get(x: number, y: number, z: number): T | undefined {
    const index = this.slots[this.find(x, y, z) + 3];
    return index === 0 ? undefined : this.values[index - 1];
  }

  /** The key must be new. */
  add(x: number, y: number, z: number, value: T): T {
    if (this.values.length * 12 > this.slots.length) this.grow();
    this.put(x, y, z, this.values.push(value));
    return value;
  }

  private find(x: number, y: number, z: number): number {
    const slots = this.slots;
    const mask = slots.length - 1;
    const hash = Math.imul(x, 0x9e3779b1) + Math.imul(y, 0x85ebca77) + Math.imul(z, 0xc2b2ae3d);
    let at = ((hash ^ (hash >>> 15)) << 2) & mask;
    while (slots[at + 3] !== 0 && (slots[at] !== x || slots[at + 1] !== y || slots[at + 2] !== z)) at = (at + 4) & mask;
    return at;
  }

  private put(x: number, y: number, z: number, index: number): void {
    const at = this.find(x, y, z);
    this.slots[at] = x;
    this.slots[at + 1] = y;
    this.slots[at + 2] = z;
    this.slots[at + 3] = index;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(old.length * 4);
    for (let at = 0; at < old.length; at += 4)
      if (old[at + 3]) this.put(old[at], old[at + 1], old[at + 2], old[at + 3]);
  }
}
