import { z } from 'zod';
import { withCellSize } from '../mission/cell-size.ts';
import { missionSchema, type Mission } from '../mission/schema.ts';

/** Faults of a value, such as no goals or a box that is inside out. The others are faults of shape. */
const OF_VALUE = ['too_small', 'too_big', 'custom'];

/** Data as a mission that the editor can show, with its defaults and its faults. Undefined if it has not a mission's shape. */
export function draftOf(data: unknown): Mission | undefined {
  const issues = missionSchema.safeParse(data).error?.issues ?? [];
  return issues.every(({ code }) => OF_VALUE.includes(code))
    ? withCellSize(filled(missionSchema, data) as Mission)
    : undefined;
}

/** What `schema` would make of `value`, were it to let each faulty value pass. */
function filled(schema: z.core.$ZodType, value: unknown): unknown {
  const parsed = z.safeParse(schema, value);
  if (parsed.success) return parsed.data;
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault)
    return filled(schema.unwrap(), value);
  if (schema instanceof z.ZodPipe) return filled(schema.out, filled(schema.in, value));
  if (schema instanceof z.ZodArray) return (value as unknown[]).map((item) => filled(schema.element, item));
  if (!(schema instanceof z.ZodObject)) return value;
  return Object.fromEntries(
    Object.entries(schema.shape)
      .map(([key, part]) => [key, filled(part, (value as Record<string, unknown>)[key])])
      .filter(([, part]) => part !== undefined),
  );
}
