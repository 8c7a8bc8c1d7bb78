import type { PadInput } from '../../core/station/api.ts';

/** A stick counts as centred within this share of its travel. */
const DEAD_ZONE = 0.12;
/** An input that has moved by this much is the one that is meant. */
const MEANT = 0.6;

/** What each action is called, its input on a pad of the standard layout, and its keys by their place on the keyboard. */
export const ACTIONS = {
  forward: { label: 'Forward', input: { axis: 1, sign: -1 }, keys: ['KeyW', 'KeyS'] },
  left: { label: 'Left', input: { axis: 0, sign: -1 }, keys: ['KeyA', 'KeyD'] },
  up: { label: 'Up', input: { axis: 3, sign: -1 }, keys: ['ArrowUp', 'ArrowDown'] },
  turn: { label: 'Turn left', input: { axis: 2, sign: -1 }, keys: ['ArrowLeft', 'ArrowRight'] },
  pin: { label: 'Pin a finding', input: { button: 0 }, keys: ['KeyF'] },
  hold: { label: 'Hold', input: { button: 1 }, keys: ['KeyH'] },
  wall: { label: 'Keep distance', input: { button: 2 }, keys: ['KeyG'] },
  'tilt-up': { label: 'Camera up', input: { button: 12 }, keys: ['KeyI'] },
  'tilt-down': { label: 'Camera down', input: { button: 13 }, keys: ['KeyK'] },
  'lights-down': { label: 'Lights dimmer', input: { button: 14 }, keys: ['KeyJ'] },
  'lights-up': { label: 'Lights brighter', input: { button: 15 }, keys: ['KeyL'] },
} satisfies Record<string, { label: string; input: PadInput; keys: string[] }>;
export type Action = keyof typeof ACTIONS;

export type PadState = { axes: readonly number[]; buttons: readonly { value: number }[] };

/** The first that is plugged in. A browser shows none until one of its buttons has been pressed. */
export function connectedPad(): Gamepad | undefined {
  return navigator.getGamepads?.().find((pad) => pad?.connected) ?? undefined;
}

/** From -1 to 1. */
export function readInput(pad: PadState, input: PadInput): number {
  const value = 'axis' in input ? input.sign * (pad.axes[input.axis] ?? 0) : (pad.buttons[input.button]?.value ?? 0);
  const beyond = Math.min(1, (Math.abs(value) - DEAD_ZONE) / (1 - DEAD_ZONE));
  return beyond > 0 ? Math.sign(value) * beyond : 0;
}

/** The axis, or the button, that has been moved since `before`. */
export function movedInput(before: PadState, pad: PadState, kind: 'axis' | 'button'): PadInput | undefined {
  const axis = pad.axes.findIndex((value, i) => Math.abs(value - before.axes[i]) > MEANT);
  const button = pad.buttons.findIndex(({ value }, i) => value - before.buttons[i].value > MEANT);
  if (kind === 'button') return button < 0 ? undefined : { button };
  return axis < 0 ? undefined : { axis, sign: pad.axes[axis] > before.axes[axis] ? 1 : -1 };
}

export function describeInput(input: PadInput): string {
  return 'axis' in input ? `Axis ${input.axis} ${input.sign > 0 ? '+' : '−'}` : `Button ${input.button}`;
}

export function describeKeys(action: Action): string {
  const ARROWS: Record<string, string> = { Up: '↑', Down: '↓', Left: '←', Right: '→' };
  return ACTIONS[action].keys.map((code) => ARROWS[code.replace('Arrow', '')] ?? code.replace('Key', '')).join(' ');
}
