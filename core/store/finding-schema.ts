import { z } from 'zod';
import { SEVERITIES, type Finding } from './records.ts';

const number = z.number().min(-1e9).max(1e9);
const point = z.tuple([number, number, number]);

export const findingWordsSchema = z.object({
  label: z.string().max(200),
  severity: z.enum(SEVERITIES),
  note: z.string().max(2000),
});

export const findingSchema: z.ZodType<Finding> = findingWordsSchema.extend({
  number: z.int().min(1).max(1e6).optional(),
  t: number.min(0),
  place: point,
  from: point,
  heading: number,
  frame: z.object({ offset: point, turn: number.optional() }),
  sigma: number.min(0),
  isOnSurface: z.boolean(),
});

/** A JPEG of up to 2 MB in base 64, which begins with its marker. */
export const stillSchema = z.base64().startsWith('/9j/', 'must be a JPEG').max(2_700_000);
