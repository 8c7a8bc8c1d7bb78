import { z } from 'zod';
import { MAX_CELLS, RUNS } from '../autonomy/coverage/coverage.ts';
import { missionSchema } from '../mission/schema.ts';
import { OUTCOME_NAMES } from '../store/records.ts';
import { COMMAND_NAMES, STATE_NAMES } from './events.ts';

const [number, text] = [z.number(), z.string()];
const point = z.tuple([number, number, number]);
const covariance = z.array(number).length(9);
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- zod infers it
const event = <const Type extends string[], Shape extends z.ZodRawShape>(types: Type, shape: Shape) =>
  z.object({ type: z.literal(types), t: number.min(0), ...shape });
const route = z.object({
  waypoints: z
    .array(z.object({ t: number, position: point, heading: number, speed: number, covariance, risk: number }))
    .min(1),
  length: number,
  totalRisk: number,
  tightest: z.object({ position: point, clearance: number, risk: number }).optional(),
});
const pair = z.tuple([number, number]);
const encounter = z.object({
  id: z.int(),
  outline: z.array(point).min(3).max(64),
  velocity: pair,
  horizon: number,
  sigmas: pair,
  closest: z.object({ seconds: number, gap: number, own: point }),
  isThreat: z.literal(true).optional(),
});
const cell = z.int().min(-1e6).max(1e6);
const leaf = z.object({
  key: z.tuple([cell, cell, cell]),
  boxes: z.array(z.int()).max(8192),
  free: z.array(z.int()).length(4),
});
const sonarBeam = z.object({
  bearing: number.min(0).max(360),
  levels: text.regex(/^[0-9a-v]{1,200}$/),
  echo: number.min(0).optional(),
  unknown: z.literal(true).optional(),
});

const sticks = z.object({ forward: number, left: number, up: number, turn: number, wall: number.optional() });
const area = number.min(0);
const coverage = z.object({
  goal: z.int().min(0),
  kind: z.enum(['survey', 'inspect', 'explore']),
  asked: area.optional(),
  covered: area,
  missed: area,
  length: number.min(0).optional(),
  secondsLeft: number.min(0).optional(),
  picture: z.object({
    edge: z.array(point).max(1000),
    across: point,
    columns: z.int().min(1).max(MAX_CELLS),
    runs: text.regex(RUNS),
  }),
  openings: z
    .array(z.object({ position: point, reason: text }))
    .max(1000)
    .optional(),
});

const { goals, bounds, keep_out } = missionSchema.shape;
const amendmentSchema = z.object({
  goals,
  p_safe: number,
  bounds: bounds.optional(),
  keep_out: keep_out.unwrap().optional(),
});

export const newOrdersSchema = amendmentSchema.extend({
  goals: z.array(goals.element.extend({ id: z.int().min(0).optional() })).max(1000),
});

/** What an event from a file must be before it is stored. It mirrors `RunEvent`; keys that a newer release adds pass. */
export const eventSchema = z.discriminatedUnion('type', [
  event(['navigation'], {
    position: point,
    truth: point.optional(),
    heading: number,
    speed: number,
    covariance,
    offset: point,
    turn: number.optional(),
    reported: z.object({ offset: point, covariance }).optional(),
    headingSigma: number.min(0).optional(),
    trackingError: number.optional(),
    verticalError: number.optional(),
    headingError: number.optional(),
    motion: point.optional(),
    pitch: number.optional(),
    current: point.optional(),
  }),
  event(['scan'], {
    origin: point,
    ends: z.array(z.tuple([number, number, number, number])),
    poses: z.array(z.array(number).length(7)).optional(),
  }),
  event(['track'], { frames: z.array(z.array(number).length(5)) }),
  event(['loop'], { place: point, before: point.optional(), moved: number }),
  event(['sonar'], { gain: text.max(20), reach: number.min(0).max(1e4), beams: z.array(sonarBeam).max(400) }),
  event(['cycle'], {
    seconds: number,
    lead: z.array(point),
    tree: z.array(point),
    route: route.optional(),
    risk: number,
    clearance: number.nullable(),
    spentRisk: number,
    submaps: number,
    submapSigmas: z.array(number.min(0)).max(64).optional(),
    unknown: text.optional(),
    waiting: number.optional(),
    pilotRisk: number.optional(),
    pilot: z.object({ asked: sticks, allowed: sticks, limit: text.optional(), recentRisk: number }).optional(),
    encounters: z.array(encounter).max(100).optional(),
  }),
  event(['command'], {
    name: z.enum(COMMAND_NAMES),
    status: z.enum(['sent', 'acknowledged', 'failed']),
    detail: text.optional(),
  }),
  event(['map'], { leaves: z.array(leaf) }),
  event(['free'], { keys: z.array(leaf.shape.key).min(1).max(100_000), cells: z.base64() }),
  event(['vehicle'], {
    mode: text.optional(),
    armed: z.boolean().optional(),
    battery: number.optional(),
    cameraTilt: number.optional(),
  }),
  event(['phase'], {
    phase: z.enum(['flying', 'holding', 'returning']),
    goal: z.int().min(0),
    lap: z.int().min(0).optional(),
    needsControl: z.boolean().optional(),
  }),
  event(['state'], {
    state: z.enum(STATE_NAMES),
    after: z.object({ run: number, outcome: z.enum(OUTCOME_NAMES), reason: text }).optional(),
  }),
  event(['link'], { age: number, roundTrip: number }),
  event(['assumptions'], { broken: z.record(text, text) }),
  event(['conditions'], { raised: z.record(text, text) }),
  event(['decision'], { kind: text, text }),
  event(['alert', 'note', 'message'], { text }),
  event(['coverage'], { coverage }),
  event(['missed'], { goal: z.int().min(1), reason: text }),
  event(['slice'], {
    slice: z.object({ corner: point, spacing: number, rows: z.array(text.max(200)).min(1).max(200) }),
  }),
  event(['amend'], {
    amendment: amendmentSchema.extend({ p_safe: number.gt(0).lt(1) }),
    goalIds: z.array(z.int()).optional(),
    changes: text.optional(),
  }),
  event(['divert'], { to: z.object({ position: point, radius: number.positive() }).optional() }),
  event(['pilot'], { isOn: z.boolean(), isWholeRun: z.boolean().optional() }),
  event(['video'], { source: text.optional(), problem: text.optional() }),
  event(['end'], { outcome: z.enum(OUTCOME_NAMES), reason: text }),
]);
