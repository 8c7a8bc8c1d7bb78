/**
 * A copy with every number to three decimals, which for metres is a millimetre. A place that has been through latitude
 * and longitude would otherwise read -79.999920228258.
 */
export function rounded<Value>(value: Value): Value {
  if (typeof value === 'number') return (Math.round(1000 * value) / 1000 + 0) as Value;
  if (Array.isArray(value)) return value.map(rounded) as Value;
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, rounded(each)])) as Value;
}
