/** A chance as a percentage with two significant digits. A risk is rounded up, and an allowance down. */
export function formatChance(chance: number, round: 'up' | 'down' = 'up'): string {
  if (chance <= 0) return '0%';
  const power = Math.floor(Math.log10(100 * chance)) - 1;
  const units = (100 * chance) / 10 ** power;
  const rounded = (round === 'up' ? Math.ceil(units - 1e-6) : Math.floor(units + 1e-6)) * 10 ** power;
  const text = rounded.toFixed(Math.min(20, Math.max(0, -power)));
  return `${text.includes('.') ? text.replace(/\.?0+$/, '') : text}%`;
}
