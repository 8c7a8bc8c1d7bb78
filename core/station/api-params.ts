import { z } from 'zod';
import { MAX_WALL } from '../autonomy/piloting/sticks.ts';
import { newOrdersSchema } from '../events/event-schema.ts';
import { COMMAND_NAMES } from '../events/events.ts';
import { AREA_ROLES } from '../formats/plans/route.ts';
import { COMMAND_FORMS } from '../link/ros/setpoints.ts';
import { ACCESSORIES } from '../link/vehicle.ts';
import { PROFILES, type ProfileName } from '../mission/profiles.ts';
import { mapFileKeys, missionSchema, type Mission } from '../mission/schema.ts';
import { EXPORT_KINDS, type ExportEnding } from '../review/export-kinds.ts';
import { MAX_DELAY } from '../sim/radio.ts';
import { findingSchema, findingWordsSchema, stillSchema } from '../store/finding-schema.ts';
import type { Method, Params } from './api.ts';
import { BATCH_NAME } from './file-store.ts';

const nothing = z.object({});
const id = z.int().min(1);
const text = z.string().max(2000);
const natural = z.int().min(0);
const file = z.looseObject({ file: z.string().optional() });
const ticket = text.optional();
const batch = { ticket, batch: z.string().regex(BATCH_NAME), name: text.optional() };
const readAs = mapFileKeys.extend({
  origin: missionSchema.shape.origin,
  bounds: missionSchema.shape.bounds.optional(),
});
/** A draft may have faults. Whatever flies or plans it validates it in full. */
const mission = z.looseObject({ name: z.string().max(200), prior: file, world: file }) as unknown as z.ZodType<Mission>;

const diversion = missionSchema.shape.goals.element.pick({ position: true, radius: true });
const mapSource = z.object({ source: text, attribution: text, mayKeep: z.boolean().optional() }).nullable();
const layer = z.enum(['baseMap', 'overlay']).optional();
const linked = z.object({ mission, seed: natural, speed: z.number().min(0.1).max(100), link: text.optional() });
const previewed = z.object({ mission, knowWorld: z.boolean(), level: z.boolean().optional() });
const rehearsedLink = { command: z.enum(COMMAND_FORMS).optional(), delay: z.number().min(0).max(MAX_DELAY).optional() };

const stick = z.number().min(-1).max(1);
const sticks = z.object({
  forward: stick,
  left: stick,
  up: stick,
  turn: stick,
  wall: z.number().positive().max(MAX_WALL).optional(),
});
const padInput = z.union([z.object({ axis: natural, sign: z.literal([1, -1]) }), z.object({ button: natural })]);

/** Every request is checked against these before it is acted on. */
export const PARAMS: { [M in Method]: z.ZodType<Params<M>> } = {
  liveRun: nothing,
  leftOut: nothing,
  preferences: nothing,
  savePreferences: z
    .object({
      theme: z.enum(['dark', 'daylight']),
      muted: z.boolean(),
      links: z.array(z.object({ name: text, url: text })).max(100),
      baseMap: mapSource,
      overlay: mapSource,
      pad: z.record(z.string().max(20), padInput),
      cameras: z.record(text, text),
    })
    .partial(),
  remember: z.object({ values: z.record(text, z.unknown()) }),
  listMissions: nothing,
  getMission: z.object({ id }),
  openMission: z.object({ id }),
  addMission: z.object({ mission }),
  saveMission: z.object({ id, mission, revision: natural }),
  keepConflicting: z.object({ mission }),
  listBin: nothing,
  putBack: z.object({ kind: z.enum(['mission', 'run']), id }),
  emptyBin: z.object({ ticket }),
  deleteMission: z.object({ id }),
  checkMission: z.object({ mission }),
  exampleGallery: nothing,
  blankMission: nothing,
  preview: previewed,
  safetyCosts: previewed,
  rehearse: z.object({ mission, runs: z.int().min(1).max(5000), seed: natural, ...rehearsedLink }),
  cancelRehearsal: nothing,
  recordRehearsed: z.object({ mission, seed: natural, ...rehearsedLink }),
  baseMap: z.object({ layer }),
  tile: z.object({ z: natural.max(30), x: natural, y: natural, layer }),
  mapSources: nothing,
  addChart: z.object({ batch: batch.batch }),
  removeChart: z.object({ name: text }),
  keepArea: z.object({ origin: missionSchema.shape.origin.unwrap(), bounds: missionSchema.shape.bounds }),
  cancelKeeping: nothing,
  serialPorts: nothing,
  checkLaunch: z.object({ mission, link: text.optional() }),
  amend: newOrdersSchema,
  previewGoTo: diversion,
  goTo: z.object({ to: diversion.optional() }),
  pilot: z.object({ mayTakeControl: z.boolean().optional() }),
  sticks: z.object({ sticks: sticks.optional() }),
  operate: z.object({ accessory: z.enum(ACCESSORIES) }),
  showVideo: z.object({ address: text.optional() }),
  listFindings: z.object({ run: id }),
  addFinding: z.object({ run: id, finding: findingSchema, still: stillSchema.optional() }),
  editFinding: findingWordsSchema.partial().extend({ id }),
  deleteFinding: z.object({ id }),
  note: z.object({ text: text.min(1) }),
  mapFile: z.object({ file: z.string(), options: readAs.optional() }),
  connect: linked,
  disconnect: nothing,
  launch: linked.extend({ stayConnected: z.boolean().optional(), isPiloted: z.boolean().optional() }),
  command: z.object({ name: z.enum(COMMAND_NAMES), mayTakeControl: z.boolean().optional() }),
  listRuns: nothing,
  getRun: z.object({ id }),
  runEvents: z.object({ id, from: natural, count: id.max(1000).optional() }),
  control: z.object({ take: z.boolean() }),
  planFrom: z.object({ id, t: z.number(), pSafe: z.number().gt(0).lt(1) }),
  importFiles: z.object({
    ...batch,
    profile: z.enum(Object.keys(PROFILES) as [ProfileName]).optional(),
    columns: text.optional(),
    resolution: mapFileKeys.shape.resolution,
    topic: text.optional(),
    localise: z.boolean().optional(),
    system: natural.max(255).optional(),
    crs: text.optional(),
  }),
  importAreas: z.object({ ...batch, mission, areas: z.enum(AREA_ROLES).optional(), crs: text.optional() }),
  importMap: z.object({ ...batch, options: readAs }),
  exportMission: z.object({ ticket, id }),
  exportRun: z.object({ ticket, id, ending: z.enum(Object.keys(EXPORT_KINDS) as [ExportEnding]) }),
  exportPreview: z.object({
    mission,
    path: z
      .array(z.tuple([z.number(), z.number(), z.number()]))
      .min(1)
      .max(2000),
  }),
  exportPlan: z.object({ mission, ending: z.enum(['.plan', '.waypoints']) }),
  backUp: z.object({ ticket }),
  missionOnMap: z.object({ ticket, id }),
  restOfRun: z.object({ ticket, id }),
  deleteRun: z.object({ id }),
  cancelTransfer: z.object({ ticket: text }),
};
