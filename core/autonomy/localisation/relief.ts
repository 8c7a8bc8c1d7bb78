// A pile that stands out from a wall shows too few echoes on its sides for ICP, and from the other way it shows other sides.
// But its front is where the wall is not, so two outlines of that wall contradict each other unless they are slid into line.
import { Matrix } from 'ml-matrix';
import { chain } from '../geometry/transform.ts';
import { moveEchoes, strongestShift, type Match } from './match.ts';
import { weightOf } from './pose-graph.ts';
import type { Echo, Grain } from './surfaces.ts';
import { outer, quadratic } from './twist.ts';

/** The outlines are slid this many sigmas each way, and a basin more. That is at most this many spacings. */
const [WINDOW_SIGMAS, MAX_WINDOW] = [4, 60];
/** Two echoes agree if they are within this many spacings across the wall. */
const AGREEING = 1.5;
/** A slide is ruled out by this many more contradictions than the best has, and by this share of what the worst has more. */
const [DECISIVE, DECISIVE_SHARE] = [4, 0.3];
/** One sigma of the result is this many spacings at least, since each view widens a pile in its own way. */
const LEAST_SIGMA = 1.5;

/** Echoes by their step along a wall, each as its distance across. */
type Outline = Map<number, number[]>;

/**
 * `found`, which lays the level echoes `own` on `other`. If that says nothing of where along a wall they lie, and the wall's
 * relief does, that is added.
 */
export function withRelief(found: Match, own: readonly Echo[], other: readonly Echo[], grain: Grain): Match {
  const { spacing, basin } = grain;
  const [nx, ny] = strongestShift(found.information);
  const way = Matrix.columnVector([-ny, nx, 0, 0]);
  const [sigma, least] = [Math.sqrt(quadratic(found.prior, way)), LEAST_SIGMA * spacing];
  const window = Math.ceil((WINDOW_SIGMAS * sigma + basin) / spacing);
  const isBlind = found.rank === 2 && quadratic(found.information, way) * sigma ** 2 < 1;
  if (!grain.isLevel || !isBlind || sigma < least || window > MAX_WINDOW) return found;
  const outlineOf = (echoes: readonly Echo[]): Outline => {
    const steps = Map.groupBy(echoes, ({ x, y }) => Math.round((nx * y - ny * x) / spacing));
    return new Map([...steps].map(([step, here]) => [step, here.map(({ x, y }) => nx * x + ny * y)]));
  };
  const [a, b] = [outlineOf(moveEchoes(own, found.transform)), outlineOf(other)];
  const counts = Array.from(
    { length: 2 * window + 1 },
    (_, i) => contradictions(a, b, i - window, grain) + contradictions(b, a, window - i, grain),
  );
  const [best, worst] = [Math.min(...counts), Math.max(...counts)];
  const isOpen = counts.map((count) => count < best + Math.max(DECISIVE, DECISIVE_SHARE * (worst - best)));
  const [first, last] = [isOpen.indexOf(true), isOpen.lastIndexOf(true)];
  const [slide, width] = [((first + last) / 2 - window) * spacing, (last - first) * spacing];
  if (first === 0 || last === 2 * window || width > 2 * basin) return found;
  const innovation = Matrix.mul(way, slide).add(found.innovation);
  const information = outer(way)
    .div(Math.max(least, width / 2) ** 2)
    .add(found.information);
  return {
    ...found,
    transform: chain({ offset: [-ny * slide, nx * slide, 0] }, found.transform),
    innovation,
    information,
    rank: found.rank + 1,
    surprise: quadratic(weightOf(found.prior, information), innovation),
    wasSearched: true,
  };
}

/** The echoes of `a` that, once slid by so many `steps`, lie before or behind what `b` shows there. */
function contradictions(a: Outline, b: Outline, steps: number, { spacing, basin }: Grain): number {
  let count = 0;
  for (const [step, distances] of a) {
    const there = [-1, 0, 1].flatMap((aside) => b.get(step + steps + aside) ?? []);
    for (const distance of distances) {
      const gap = Math.min(...there.map((other) => Math.abs(other - distance)));
      if (gap > AGREEING * spacing && gap < 2 * basin) count++;
    }
  }
  return count;
}
