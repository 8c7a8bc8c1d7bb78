import { CENTRED, STICK_NAMES, type Sticks } from '../../core/autonomy/piloting/sticks.ts';
import type { PadInput } from '../../core/station/api.ts';
import { ACTIONS, connectedPad, readInput, type Action } from './pad.ts';

/** The share of full stick that a key gives while Shift is held. */
const GENTLE = 0.3;
/** A button is pressed beyond this. */
const PRESSED = 0.5;

const actions = Object.keys(ACTIONS) as Action[];

/** Whether keys are this element's while it has the focus, and so fly nothing. */
export function takesKeys(target: EventTarget | null): boolean {
  return target instanceof Element && !!target.closest('input:not([type=checkbox]), textarea, select, [role=dialog]');
}

/** Reads the keyboard and the gamepad as sticks and presses, from when it is made until it is closed. */
export class PilotInput {
  private readonly inputOf: (action: Action) => PadInput;
  private readonly tell: (news: Action | 'moved' | 'lost') => void;
  private readonly listening = new AbortController();
  private readonly keys = new Set<string>();
  private pressed = new Set(actions);
  private isGentle = false;
  /** A pad counts only once it has been seen centred, since a wrong mapping may read a resting trigger as full stick. */
  private isPadTrusted = false;

  /** `tell` hears of each button that is pressed, of a key that moves a stick, and of the loss of the focus or the pad. */
  constructor(inputOf: PilotInput['inputOf'], tell: PilotInput['tell']) {
    this.inputOf = inputOf;
    this.tell = tell;
    const options = { capture: true, signal: this.listening.signal };
    addEventListener('keydown', (event) => this.key(event, true), options);
    addEventListener('keyup', (event) => this.key(event, false), options);
    addEventListener('blur', ({ target }) => target === window && this.lose(), options);
    addEventListener('focusin', ({ target }) => takesKeys(target) && this.keys.clear(), options);
    addEventListener('gamepaddisconnected', () => this.lose(), options);
  }

  /** A pad is plugged in, and has yet to be centred. */
  get awaitsCentring(): boolean {
    return !this.isPadTrusted && connectedPad() !== undefined;
  }

  /** Without `withPad`, only the keys count. */
  read(withPad: boolean): Sticks {
    const pad = withPad ? connectedPad() : undefined;
    const onPad = (action: Action): number => (pad ? readInput(pad, this.inputOf(action)) : 0);
    this.isPadTrusted = !!pad && (this.isPadTrusted || STICK_NAMES.every((name) => onPad(name) === 0));
    const before = this.pressed;
    this.pressed = new Set(actions.filter((action) => !pad || (!(action in CENTRED) && onPad(action) > PRESSED)));
    for (const action of this.pressed) if (pad && !before.has(action)) this.tell(action);
    const [forward, left, up, turn] = STICK_NAMES.map((name) => {
      const [ahead, back] = ACTIONS[name].keys.map((code) => +this.keys.has(code));
      return (ahead - back) * (this.isGentle ? GENTLE : 1) || (this.isPadTrusted ? onPad(name) : 0);
    });
    return { forward, left, up, turn };
  }

  close(): void {
    this.listening.abort();
  }

  private key(event: KeyboardEvent, isDown: boolean): void {
    const { code, ctrlKey, metaKey, altKey } = event;
    const action = actions.find((each) => ACTIONS[each].keys.includes(code));
    const isTyping = takesKeys(event.target);
    // Enter gives the keys back, once the field has taken what was typed.
    if (!isDown && event.key === 'Enter' && event.target instanceof HTMLInputElement)
      if (!event.target.closest('[role=dialog], [aria-invalid=true]')) event.target.blur();
    this.isGentle = event.shiftKey;
    // With Command held, a Mac tells of no key that comes up.
    if (metaKey) this.keys.clear();
    if (!isDown) this.keys.delete(code);
    // Hold and the pin have their keys whether or not the sticks have the vehicle.
    else if (!action || action === 'hold' || action === 'pin' || isTyping || ctrlKey || metaKey || altKey) return;
    else {
      event.preventDefault();
      event.stopPropagation();
      if (!event.repeat && action in CENTRED) this.keys.add(code);
      else if (!event.repeat) this.tell(action);
    }
    if (!event.repeat) this.tell('moved');
  }

  private lose(): void {
    this.keys.clear();
    this.isPadTrusted = false;
    this.tell('lost');
  }
}
