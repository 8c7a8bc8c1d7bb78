import { formatShare } from '../events/describe-coverage.ts';
import type { RehearsalSummary, RehearsedRun } from '../run/rehearsal-summary.ts';

export interface Failure {
  outcome: RehearsedRun['outcome'];
  /** That of the first seed. */
  reason: string;
  seeds: number[];
}

const MAX_FAILURES = 10;

/** The greatest risk that a run booked over its whole mission, of the runs whose risk was known. */
export function mostRiskBooked({ results }: RehearsalSummary): number | undefined {
  const risks = results.flatMap((run) => (run.risk_unknown ? [] : (run.mission_risk ?? [])));
  return risks.length > 0 ? risks.reduce((most, risk) => Math.max(most, risk)) : undefined;
}

/** Why runs did not arrive, the commonest first. Reasons that differ only in their numbers count as one. */
export function failuresOf({ results }: RehearsalSummary): Failure[] {
  const failed = results.filter(({ outcome, reason }) => outcome !== 'reached' && reason);
  const kinds = Map.groupBy(failed, ({ outcome, reason }) => `${outcome} ${reason!.replace(/-?\d[\d.]*/g, '')}`);
  return [...kinds.values()]
    .sort((a, b) => b.length - a.length)
    .slice(0, MAX_FAILURES)
    .map((runs) => ({ outcome: runs[0].outcome, reason: runs[0].reason!, seeds: runs.map(({ seed }) => seed) }));
}

/** Such as "91% to 94%". Undefined if the mission covers nothing. */
export function coverageRange({ results }: Pick<RehearsalSummary, 'results'>): string | undefined {
  const shares = results.flatMap(({ coverage }) => coverage ?? []).sort((a, b) => a - b);
  return shares.length > 0 ? [...new Set([shares[0], shares.at(-1)!].map(formatShare))].join(' to ') : undefined;
}
