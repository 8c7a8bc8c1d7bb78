import type { z } from 'zod';
import { describeFault, type KeyPath } from '../mission/fault.ts';
import { InputError } from '../mission/input-error.ts';
import { decodeText } from './text.ts';

/** JSON in any encoding, checked against `schema`. An error gives the line or the key. */
export function parseJson<Data>(bytes: Uint8Array, file: string, schema: z.ZodType<Data>): Data {
  const text = decodeText(bytes);
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const line = /line (\d+)/.exec(message)?.[1];
    throw new InputError(
      `${file}: ${line ? `line ${line}: ` : ''}it is not valid JSON: ${message.replace(/ in JSON at.*/, '')}`,
    );
  }
  return checked(data, file, schema);
}

/** `place` starts the error's message, and `path` leads to `data`. */
export function checked<Data>(data: unknown, place: string, schema: z.ZodType<Data>, path: KeyPath = []): Data {
  const parsed = schema.safeParse(data);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  throw new InputError(
    `${place}: ${describeFault({ path: [...path, ...(issue.path as KeyPath)], message: issue.message })}`,
  );
}
