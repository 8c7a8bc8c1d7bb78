import type { Miss } from '../autonomy/coverage/coverage.ts';
import type { Vec3 } from '../autonomy/geometry/vector.ts';
import type { Obstacles } from '../autonomy/mapping/obstacles.ts';
import { PlanningContext } from '../autonomy/planning/planning-context.ts';
import { planOnPrior, type PreflightPlan } from '../autonomy/planning/preflight.ts';
import type { Route } from '../autonomy/reporting/describe.ts';
import { MapWatcher, type MapPicture } from '../events/map-pictures.ts';
import type { MapOptions } from '../formats/maps/source.ts';
import { loadPrior, readMapFile } from '../formats/scenery.ts';
import { describeLevelFlight, levelled, whyNotLevel } from '../link/mavlink/level-flight.ts';
import type { Mission } from '../mission/schema.ts';
import { taskOf } from '../mission/task-of.ts';
import { missionFrom } from '../review/plan-from-here.ts';
import type { RehearsedLink } from '../run/rehearsal.ts';
import { recordFlight } from '../run/simulated-run.ts';
import { Store, usingStore } from '../store/store.ts';

export interface PreviewRequest {
  mission: Mission;
  /** Plan as if the vehicle knew the simulator's world. This is for the operator's eyes; no flight ever does it. */
  knowWorld: boolean;
  /** Plan as over MAVLink, where a vehicle that could climb may have to hold its height. */
  level?: boolean;
}

export interface Preview {
  lead: Vec3[];
  route?: Route;
  reason?: string;
  skipped?: Miss[];
  /** Says so, if the vehicle would have to hold its height over MAVLink. */
  levelNote?: string;
}

/** The length of the route that would be flown at one p_safe; null if there is none. */
export interface SafetyCost {
  pSafe: number;
  length: number | null;
}

const P_SAFE_STEPS = [0.8, 0.9, 0.97, 0.99, 0.997, 0.999, 0.9999, 0.99999];
const PREVIEW_WORK = 250_000;
const MAX_WAYPOINTS = 400;

/** What a plan keeps clear of: the prior, and perhaps what the vehicle has yet to find. */
interface Hazards {
  known: Obstacles;
  toBeSensed?: Obstacles;
}

function hazardsOf({ mission, knowWorld }: PreviewRequest): Hazards {
  return {
    known: loadPrior(mission),
    toBeSensed: knowWorld ? loadPrior({ ...mission, prior: mission.world }) : undefined,
  };
}

function missionOf({ mission, level }: PreviewRequest): Mission {
  return level ? levelled(mission) : mission;
}

function planned(mission: Mission, { known, toBeSensed }: Hazards, asFlown: boolean): PreflightPlan {
  return planOnPrior(new PlanningContext(taskOf(mission), known), {
    toBeSensed,
    seed: 1,
    // Each check against a second set of obstacles counts as work too.
    budget: { work: toBeSensed ? 2 * PREVIEW_WORK : PREVIEW_WORK },
    asFlown,
  });
}

/** A route that meets a stricter p_safe meets this one too, so the search's luck at those is tried before it says that there is none. */
function plannedOrStricter(mission: Mission, hazards: Hazards, asFlown: boolean): PreflightPlan {
  const own = planned(mission, hazards, asFlown);
  if (own.route || own.isHopeless) return own;
  for (const pSafe of P_SAFE_STEPS.filter((step) => step > mission.p_safe)) {
    const stricter = planned({ ...mission, p_safe: pSafe }, hazards, asFlown);
    if (stricter.route) return stricter;
  }
  return own;
}

function previewOf(mission: Mission, hazards: Hazards, asFlown: boolean = true): Preview {
  const { lead, route, reason, skipped } = plannedOrStricter(mission, hazards, asFlown);
  const kept = route?.waypoints.filter(
    (_, i, all) => (all.length - 1 - i) % Math.ceil(all.length / MAX_WAYPOINTS) === 0 || i === 0,
  );
  return { lead, reason, skipped, route: route && { ...route, waypoints: kept! } };
}

/** Work that the planning view asks for, and that is too slow for the station's own thread. */
export const PLANNING_JOBS = {
  preview(request: PreviewRequest): Preview {
    const reason = request.level ? whyNotLevel(request.mission) : undefined;
    const preview = reason ? { lead: [], reason } : previewOf(missionOf(request), hazardsOf(request));
    return { ...preview, levelNote: describeLevelFlight(request.mission) };
  },

  async planFrom({ db, id, t, pSafe }: { db: string; id: number; t: number; pSafe: number }): Promise<Preview> {
    const { mission, obstacles } = await usingStore(db, (store) => missionFrom(store.runs, id, t, pSafe));
    return previewOf(mission, { known: obstacles }, false);
  },

  safetyCosts(request: PreviewRequest): SafetyCost[] {
    const hazards = hazardsOf(request);
    const mission = missionOf(request);
    // A route that meets a stricter p_safe meets every looser one too. At the mission's own, it is the preview's.
    let shortest = Infinity;
    return [...new Set([...P_SAFE_STEPS, mission.p_safe])]
      .sort((a, b) => b - a)
      .map((pSafe) => {
        const { route, skipped } = planned({ ...mission, p_safe: pSafe }, hazards, true);
        const length = route && !skipped ? route.length : Infinity;
        shortest = Math.min(shortest, length);
        const shown = pSafe === mission.p_safe && length < Infinity ? length : shortest;
        return { pSafe, length: shown < Infinity ? shown : null };
      })
      .reverse();
  },

  picture({ file, options }: { file: string; options?: MapOptions }): MapPicture {
    const tree = readMapFile(file, options);
    return { resolution: tree.resolution, leaves: new MapWatcher(tree).changes() };
  },

  /** Flies one seed again and stores it. Returns the run's id. */
  record({
    mission,
    seed,
    db,
    command,
    delay,
  }: { mission: Mission; seed: number; db: string } & RehearsedLink): number {
    const store = new Store(db);
    try {
      return recordFlight(store.runs, mission, seed, undefined, { command, delay }).run;
    } finally {
      store.close();
    }
  },
};
