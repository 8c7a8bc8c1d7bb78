/**
 * A double-click acts once. Its second click lands on whatever the first has put under the pointer, such as the next
 * goal's bin. A control that is meant to be pressed again and again is marked `data-repeats`.
 */
export function ignoreSecondClicks(): void {
  addEventListener('pointerdown', () => (isSecond = false), true);
  addEventListener('mousedown', ({ detail }) => (isSecond = detail > 1), true);
  addEventListener('click', ignore, true);
}

let isSecond = false;

/** For pointer events, which carry no count of clicks. */
export function isSecondPress(): boolean {
  return isSecond;
}

function ignore(event: MouseEvent): void {
  const control = (event.target as Element).closest('button, a, [role=menuitem]');
  if (event.detail < 2 || !control || control.hasAttribute('data-repeats')) return;
  event.preventDefault();
  event.stopPropagation();
}
