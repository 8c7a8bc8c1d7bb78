import { isSame } from '../../core/mission/merge-edits.ts';
import { mergeMissions } from '../../core/mission/merge-missions.ts';
import type { Mission } from '../../core/mission/schema.ts';
import type { StoredMission } from '../../core/store/records.ts';
import { call } from './client.ts';

/** What a window has made of a stored mission. */
export interface Edit {
  id: number;
  base: StoredMission;
  draft: Mission;
}

/**
 * Saves an edit together with any that another window has made since `base`, and returns what is now stored. If the two
 * clash, the other stands, and this one becomes a mission of its own, whose name is `copy`.
 */
export async function saveEdit({ id, base, draft }: Edit): Promise<StoredMission & { copy?: string }> {
  for (let [mission, { revision }] = [draft, base]; ;) {
    const saved = await call('saveMission', { id, mission, revision });
    if (!saved.newer) return { mission, revision: saved.revision };
    const merged = mergeMissions(base.mission, draft, saved.newer);
    if (!merged)
      return {
        mission: saved.newer,
        revision: saved.revision,
        copy: await call('keepConflicting', { mission: draft }),
      };
    if (isSame(merged, saved.newer)) return { mission: saved.newer, revision: saved.revision };
    [mission, revision] = [merged, saved.revision];
  }
}
