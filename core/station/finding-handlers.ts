import type { Store } from '../store/store.ts';
import type { Handlers, Push } from './api.ts';

type FindingMethod = 'listFindings' | 'addFinding' | 'editFinding' | 'deleteFinding';

/** The API's findings. Every window hears of a change. */
export function findingHandlers({ findings, runs }: Store, push: (push: Push) => void): Pick<Handlers, FindingMethod> {
  const changed = (run: number): void => push({ push: 'findings', run });
  return {
    listFindings: ({ run }) => findings.list(run),
    addFinding({ run, finding, still }) {
      const id = findings.add(runs.require(run).summary.id, finding, still ? Buffer.from(still, 'base64') : undefined);
      changed(run);
      return id;
    },
    editFinding: ({ id, ...words }) => changed(findings.edit(id, words)),
    deleteFinding: ({ id }) => changed(findings.delete(id)),
  };
}
