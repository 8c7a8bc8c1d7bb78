import { z } from 'zod';
import { missionSchema, type Mission } from '../mission/schema.ts';
import type { Method, Params } from './api.ts';
import { COMMAND_NAMES } from './events.ts';

const nothing = z.object({});
const id = z.int().min(1);
const text = z.string().max(2000);
const natural = z.int().min(0);
const file = z.looseObject({ file: z.string().optional() });
/** A draft may have faults. Whatever flies or plans it validates it in full. */
const mission = z.looseObject({ name: z.string().max(200), prior: file, world: file }) as unknown as z.ZodType<Mission>;

/** Every request is checked against these before it is acted on. */
export const PARAMS: { [M in Method]: z.ZodType<Params<M>> } = {
  liveRun: nothing,
  preferences: nothing,
  savePreferences: z
    .object({
      theme: z.enum(['dark', 'daylight']),
      muted: z.boolean(),
      links: z.array(z.object({ name: text, url: text })).max(100),
      baseMap: z.object({ source: text, attribution: text }).nullable(),
    })
    .partial(),
  listMissions: nothing,
  getMission: z.object({ id }),
  saveMission: z.object({ id: id.optional(), mission }),
  deleteMission: z.object({ id }),
  checkMission: z.object({ mission }),
  examples: nothing,
  blankMission: nothing,
  parseMission: z.object({ name: text, base64: z.string() }),
  missionYaml: z.object({ id }),
  preview: z.object({ mission, knowWorld: z.boolean() }),
  safetyCosts: z.object({ mission, knowWorld: z.boolean() }),
  rehearse: z.object({ mission, runs: z.int().min(1).max(5000), seed: natural }),
  cancelRehearsal: nothing,
  recordRehearsed: z.object({ mission, seed: natural }),
  baseMap: nothing,
  tile: z.object({ z: natural.max(30), x: natural, y: natural }),
  checkLaunch: z.object({ mission, link: text.optional() }),
  amend: z.object({ p_safe: z.number(), goals: missionSchema.shape.goals }),
  note: z.object({ text: text.min(1) }),
  mapFile: z.object({ file: z.string() }),
  launch: z.object({
    mission,
    seed: natural,
    speed: z.number().min(0.1).max(100),
    link: text.optional(),
  }),
  command: z.object({ name: z.enum(COMMAND_NAMES) }),
  listRuns: nothing,
  getRun: z.object({ id }),
  runEvents: z.object({ id, from: natural }),
};
