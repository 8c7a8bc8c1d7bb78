import { onAllCores } from '../support/cores.ts';

/** Judges each `{ keys, seed, link }` on all cores, and returns the trials in their order, with their verdicts. */
export async function judgeAll(trials, onVerdict = () => {}) {
  const verdicts = [];
  await onAllCores(
    new URL('judge.ts', import.meta.url),
    'judge',
    trials.map(({ keys, seed, link }) => [keys, seed, link]),
    (verdict, i) => onVerdict((verdicts[i] = { ...trials[i], ...verdict })),
  );
  return verdicts;
}
