import { onMounted, onUnmounted } from 'vue';

const POPUPS = '[role=dialog], [role=menu]';
/** These do not reach what lies under a dialog or menu. The vehicle's commands do. */
const POPUP_KEYS = ['Escape', 'Delete', 'Backspace'];

/** The focus is where a click left it, and not where the keyboard took it. */
let isFocusFromPointer = false;
addEventListener('pointerdown', () => (isFocusFromPointer = true), true);
addEventListener('keydown', ({ key }) => (isFocusFromPointer &&= key !== 'Tab'), true);

const isUndo = ({ key, ctrlKey, metaKey }: KeyboardEvent): boolean => (ctrlKey || metaKey) && /^[zy]$/i.test(key);

/**
 * For a key that is pressed in a field marked `data-figure`. Escape and undo take back what `isTyping`, and otherwise are
 * the view's. The browser's own undo would bring back a figure that was half typed.
 */
export function discardsTyping(event: KeyboardEvent, isTyping: boolean): boolean {
  if (isUndo(event)) event.preventDefault();
  const discards = isTyping && (isUndo(event) || event.key === 'Escape');
  if (discards) event.stopPropagation();
  return discards;
}

/** Binds keys, named like "h", "Shift+a" or "Ctrl+z", while a component is shown. Typing in a field is left alone. */
export function useKeys(bindings: Record<string, () => unknown>): void {
  function press(event: KeyboardEvent): void {
    const target = event.target as HTMLElement;
    const typing =
      target.matches('textarea, input:not([type=checkbox], [type=range], [type=radio])') &&
      !(isUndo(event) && target.matches('[data-figure]'));
    const ownKey = event.key.startsWith('Arrow') && target.matches('input, select, canvas');
    const isCovered = target.closest(POPUPS) !== null || document.querySelector(POPUPS) !== null;
    const activates =
      event.key === ' ' &&
      (isCovered || !isFocusFromPointer) &&
      target.matches('button, summary, select, [type=checkbox], [type=radio]');
    const name = `${event.ctrlKey || event.metaKey ? 'Ctrl+' : ''}${event.shiftKey ? 'Shift+' : ''}${event.key.toLowerCase()}`;
    if (isCovered && POPUP_KEYS.includes(event.key)) return;
    if ((typing && event.key !== 'Escape') || ownKey || activates || event.altKey || !Object.hasOwn(bindings, name))
      return;
    event.preventDefault();
    // Some browsers press a button as Space comes up, whatever became of its going down.
    if (event.key === ' ' && target.matches('button')) target.blur();
    if (!event.repeat || event.key.startsWith('Arrow')) bindings[name]();
  }
  onMounted(() => window.addEventListener('keydown', press));
  onUnmounted(() => window.removeEventListener('keydown', press));
}
