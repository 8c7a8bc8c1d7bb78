import { z } from 'zod';
import type { Mission } from '../mission/schema.ts';
import type { Method, Params } from './api.ts';
import { COMMAND_NAMES } from './events.ts';

const nothing = z.object({});
const id = z.int().min(1);
const file = z.looseObject({ file: z.string().optional() });
/** A draft may have faults. Whatever flies or plans it validates it in full. */
const mission = z.looseObject({ name: z.string().max(200), prior: file, world: file }) as unknown as z.ZodType<Mission>;

/** Every request is checked against these before it is acted on. */
export const PARAMS: { [M in Method]: z.ZodType<Params<M>> } = {
  liveRun: nothing,
  preferences: nothing,
  savePreferences: z.object({ theme: z.enum(['dark', 'daylight']) }).partial(),
  listMissions: nothing,
  getMission: z.object({ id }),
  saveMission: z.object({ id: id.optional(), mission }),
  deleteMission: z.object({ id }),
  checkMission: z.object({ mission }),
  examples: nothing,
  mapFile: z.object({ file: z.string() }),
  launch: z.object({
    mission,
    seed: z.int().min(0),
    speed: z.number().min(0.1).max(100),
    link: z.string().max(500).optional(),
  }),
  command: z.object({ name: z.enum(COMMAND_NAMES) }),
  listRuns: nothing,
  getRun: z.object({ id }),
  runEvents: z.object({ id, from: z.int().min(0) }),
};
