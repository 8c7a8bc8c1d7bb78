import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { writeWhole } from '../core/formats/write-whole.ts';

const stateSchema = z.object({
  x: z.int().optional(),
  y: z.int().optional(),
  width: z.int().min(1),
  height: z.int().min(1),
  maximized: z.boolean(),
});
export type WindowState = z.infer<typeof stateSchema>;
type Area = Record<'x' | 'y' | 'width' | 'height', number>;

const FIRST: WindowState = { width: 1366, height: 768, maximized: false };
/** Pixels of the title bar that must be on a screen. */
const GRIP = 100;

/** Where the window last was, unless that screen has gone or nothing was kept. */
export function readWindowState(file: string, screens: Area[]): WindowState {
  try {
    const state = stateSchema.parse(JSON.parse(readFileSync(file, 'utf8')));
    const { x = NaN, y = NaN, width } = state;
    const isInReach = screens.some(
      (area) =>
        x + width - GRIP >= area.x &&
        x + GRIP <= area.x + area.width &&
        y >= area.y - 10 &&
        y + GRIP <= area.y + area.height,
    );
    return isInReach ? state : { ...FIRST, maximized: state.maximized };
  } catch {
    return FIRST;
  }
}

export function writeWindowState(file: string, state: WindowState): void {
  try {
    writeWhole(file, JSON.stringify(state));
  } catch {
    // A full disk must not keep the app from closing.
  }
}
