import { z } from 'zod';
import { PROFILES, type ProfileName } from '../../mission/profiles.ts';
import { patternSchema, place, transects } from './qgc-patterns.ts';

const polygon = z.array(place);
const simpleItem = z.object({
  type: z.literal('SimpleItem'),
  command: z.int(),
  frame: z.int(),
  params: z.array(z.number().nullable()),
  /** Older versions keep the position here. */
  coordinate: z.array(z.number().nullable()).default([]),
  AMSLAltAboveTerrain: z.number().nullish(),
  searoom: z.object({ name: z.string().optional(), straight: z.boolean().optional() }).optional(),
});
const complexItem = patternSchema.extend({
  type: z.literal('ComplexItem'),
  TransectStyleComplexItem: transects.extend({ Items: z.array(simpleItem).nullish() }).optional(),
});
const version = (...known: number[]): z.ZodType<number> =>
  z.literal(known, {
    error: ({ input }) => `it is ${JSON.stringify(input)}, and only version ${known.join(' or ')} can be read`,
  });

export const fenceSchema = z.object({
  version: version(1, 2).optional(),
  polygon: polygon.default([]),
  polygons: z.array(z.object({ inclusion: z.boolean(), polygon })).default([]),
  circles: z
    .array(z.object({ inclusion: z.boolean(), circle: z.object({ center: place, radius: z.number().positive() }) }))
    .default([]),
  breachReturn: z.array(z.unknown()).nullish(),
  /** Version 1 keeps ArduPilot's round fence and ceiling here. */
  parameters: z.array(z.object({ name: z.string(), value: z.number() })).default([]),
});

export const planSchema = z.object({
  fileType: z.literal('Plan', 'must be "Plan"'),
  version: version(1),
  groundStation: z.string().optional().catch(undefined),
  mission: z.object({
    version: version(2).optional(),
    firmwareType: z.int().optional().catch(undefined),
    vehicleType: z.int().optional(),
    plannedHomePosition: place,
    items: z.array(z.discriminatedUnion('type', [simpleItem, complexItem])),
  }),
  geoFence: fenceSchema.prefault({}),
  rallyPoints: z.object({ points: z.array(z.unknown()).default([]) }).prefault({}),
  searoom: z
    .object({
      profile: z.enum(Object.keys(PROFILES) as [ProfileName]).optional(),
      z: z.number(),
      heading: z.number(),
      heights: z.tuple([z.number(), z.number()]).optional(),
    })
    .optional(),
});

export type OwnKeys = z.output<typeof planSchema>['searoom'];
export type SimpleItem = z.output<typeof simpleItem>;

/** By MAV_TYPE. Those from 19 on take off vertically. */
export const VEHICLE_TYPES: Record<ProfileName, number[]> = {
  'fixed-wing': [1],
  drone: [2, 3, 4, 13, 14, 15, 29, 35, 19, 20, 21, 22, 23, 24],
  boat: [11, 10],
  rov: [12],
  auv: [12],
  bluerov2: [12],
  blueboat: [11],
  torpedo: [12],
  ugv: [10],
};
/** MAV_AUTOPILOT. */
export const [ARDUPILOT, PX4] = [3, 12];
