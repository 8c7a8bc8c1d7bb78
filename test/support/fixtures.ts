import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { stringify } from 'yaml';
import { readMission } from '../../core/formats/mission-file.ts';
import { missionSchema } from '../../core/mission/schema.ts';

export const ROOT = join(import.meta.dirname, '..', '..');

export const examplePath = (name) => join(ROOT, 'missions', `${name}.yaml`);
export const example = (name, changes = {}) => missionSchema.parse({ ...readMission(examplePath(name)), ...changes });

/** A file of the acceptance data that lies beside the project. Skips the test where that is absent. */
export function shared(context, path) {
  const file = join(ROOT, '..', 'shared', path);
  context.skip(!existsSync(file), `../shared/${path} is absent`);
  return file;
}

/** A folder that is removed after the test. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'searoom-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function scratchFile(name, content) {
  const file = join(scratch(), name);
  writeFileSync(file, typeof content === 'string' || content instanceof Uint8Array ? content : stringify(content));
  return file;
}

/** An AUV with 30 m of open water ahead, to the east. */
export function openWater(changes = {}) {
  return missionSchema.parse({
    name: 'Open water',
    bounds: { min: [-10, -20, -4], max: [40, 20, 0] },
    start: { position: [0, 0, -2], heading: 90 },
    goals: [{ position: [30, 0, -2], radius: 2 }],
    vehicle: { profile: 'auv' },
    ...changes,
  });
}

/** An AUV that sets off within seconds, since it need not turn to look to each side first. */
export const SEES_ALL_ROUND = { profile: 'auv', sensor: { sector: 360 } };

/** Keys for a vehicle whose navigation errs only by its drift. */
export const UNBIASED = { scale_error: 0, heading_bias: 0 };

/** `mission` as the paper would fly it: with no limit over the mission, and no bias. */
export const asInPaper = (mission) =>
  missionSchema.parse({ ...mission, p_mission: 'none', vehicle: { ...mission.vehicle, ...UNBIASED } });

/** An AUV that steers like the stock one, and has side thrusters to keep it on its track. */
export const THRUSTS_SIDEWAYS = { profile: 'auv', model: 'fixed-wing', max_pitch: 0 };

/** A box from the seabed to above the surface. */
export const wall = (x0, y0, x1, y1) => ({ min: [x0, y0, -20], max: [x1, y1, 20] });

/** An ROV whose goal lies just short of a wall at x = 10, so that it cannot arrive at full speed on streamed setpoints. */
export const BY_A_QUAY = {
  vehicle: { profile: 'rov', model: 'unicycle', sensor: { type: 'scanning-sonar', range: 10 } },
  goals: [{ position: [8.7, 0, -2], radius: 0.5 }],
  map: { resolution: 0.5 },
  world: { boxes: [wall(10, -20, 11, 20)] },
};

export const ROUND_A_WALL = openWater({
  goals: [{ position: [16, 0, -2], radius: 2 }],
  world: { boxes: [wall(7, -3, 8, 1)] },
});

/** For a test that needs a flight, and minds little what happens in it. */
export const SHORT_HOP = openWater({ vehicle: SEES_ALL_ROUND, goals: [{ position: [7, 0, -2], radius: 2 }] });
