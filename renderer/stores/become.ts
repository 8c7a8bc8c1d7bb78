type Keys = Record<string, unknown>;

const isObject = (value: unknown): value is Keys => typeof value === 'object' && value !== null;

/**
 * A value with the JSON of `wanted`, made of the objects of `held` where it can be. The rows that show those objects then
 * stay on the screen, with their focus and whatever is being typed in them.
 */
export function become<Value>(held: unknown, wanted: Value): Value {
  if (!isObject(held) || !isObject(wanted) || Array.isArray(held) !== Array.isArray(wanted)) return wanted;
  if (Array.isArray(held)) held.splice(0, Infinity, ...itemsFor(held, wanted as unknown as unknown[]));
  else {
    const parts = Object.entries(wanted).map(([key, part]) => [key, become(held[key], part)] as const);
    for (const key of Object.keys(held)) delete held[key];
    Object.assign(held, Object.fromEntries(parts));
  }
  return held as Value;
}

/** An item that is unchanged is found wherever it has moved. One that has changed is known only by its place. */
function itemsFor(held: unknown[], wanted: unknown[]): unknown[] {
  const spare = new Set(held.keys());
  const places = Map.groupBy(held.keys(), (i) => JSON.stringify(held[i]));
  const same = wanted.map((item) => places.get(JSON.stringify(item))?.shift());
  for (const at of same) spare.delete(at!);
  const inPlace = (i: number): unknown => (held.length === wanted.length && spare.has(i) ? held[i] : undefined);
  return wanted.map((item, i) => (same[i] === undefined ? become(inPlace(i), item) : held[same[i]]));
}
