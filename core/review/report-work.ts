// The part of a report that is for the client: what was asked, what was covered, and what was missed.
import type { Coverage } from '../autonomy/coverage/coverage.ts';
import { RANGE_TOLERANCE } from '../autonomy/coverage/face-record.ts';
import { GuideLine } from '../autonomy/coverage/guide-line.ts';
import { formatPlace, type Box, type Vec3 } from '../autonomy/geometry/vector.ts';
import { COVERAGE_STATES, patchesOf, pathOf, rowsOf } from '../events/coverage-shapes.ts';
import { describeCoverage, describeGoal } from '../events/describe-coverage.ts';
import { capitalised, formatTime } from '../events/describe-event.ts';
import { mediumOf } from '../mission/medium.ts';
import { routeRows } from '../mission/route-rows.ts';
import { isImported } from '../store/records.ts';
import { markup, type Markup } from './markup.ts';
import { mapFigure, type Mark } from './report-map.ts';
import type { RunDigest } from './run-digest.ts';

const MAX_ROWS = 200;
/** Square metres that are worth telling of. */
const LEAST_AREA = 0.05;
/** Pixels of an elevation: left of it, its width, and its height. */
const [LEFT, WIDTH, HEIGHT] = [46, 640, 130];

const MEANINGS: Record<Coverage['kind'], string> = {
  survey: 'An area is covered where the vehicle passed within half a lane of it, beyond the doubt of its position.',
  inspect: `A face is covered where it was sensed within ${RANGE_TOLERANCE} m of the stand-off and half a lane of the vehicle’s height, beyond the doubt of its position. In plan it is drawn as missed wherever a tenth of its height is.`,
  explore: 'The floor that was seen is measured in plan, so one level above another counts once.',
};

/** What a task's percentage leaves out, beyond the gaps that `areNamed`. */
function uncountedOf({ asked, covered, missed, secondsLeft }: Coverage, areNamed: boolean): string[] {
  if (!asked || secondsLeft) return [];
  const told = (area: number, what: string): string[] => (area >= LEAST_AREA ? [`${area.toFixed(1)} m² ${what}`] : []);
  return [
    ...(areNamed ? [] : told(missed, 'in slivers')),
    ...told(asked - covered - missed, 'perhaps covered, but not counted'),
  ];
}

function goalTable({ mission, work, summary, progress }: RunDigest): Markup {
  const rows = routeRows(mission.goals).map(({ first, count }) => {
    const isOwn = (number: number): boolean => number > first && number <= first + count;
    const task = work.tasks.find((each) => isOwn(work.numberOf(each)));
    const reasons = work.missed.filter(({ goal }) => isOwn(goal)).map(({ reason }) => capitalised(reason));
    if (task) reasons.push(...uncountedOf(task, reasons.length > 0));
    const isAhead = !summary.outcome && first >= progress.goal;
    const result = task ? describeCoverage(task) : reasons.length > 0 || isAhead ? 'Not reached' : 'Reached';
    return markup`<tr><th>${first + 1}</th><td>${describeGoal(mission.goals[first], mission)}</td><td>${result}</td><td>${reasons.join('. ') || '–'}</td></tr>\n`;
  });
  const more = rows.length > MAX_ROWS ? markup`<p class="note">And ${rows.length - MAX_ROWS} more.</p>` : '';
  return markup`<table class="work"><tr><th>Goal</th><th>Asked</th><th>Done</th><th>Missed</th></tr>\n${rows.slice(0, MAX_ROWS)}</table>${more}`;
}

/** A face unrolled, with the marks that lie by it. */
function elevation(task: Coverage, { mission, work }: RunDigest, marks: Mark[]): Markup {
  const { picture, length = 0 } = task;
  const [number, rows, patches] = [work.numberOf(task), rowsOf(picture), patchesOf(picture)];
  const [low, band] = [picture.edge[0][2], rows * picture.across[2]];
  const isDeep = mediumOf(mission) === 'underwater';
  const [x, y] = [
    (along: number): number => LEFT + (WIDTH * along) / length,
    (z: number): number => 8 + HEIGHT * (1 - (z - low) / band),
  ];
  const step = [1, 2, 5, 10]
    .map((factor) => factor * 10 ** Math.floor(Math.log10(length / 10)))
    .find((each) => each >= length / 10)!;
  const ticks = Array.from({ length: Math.floor(length / step + 1e-3) + 1 }, (_, i) =>
    Number((i * step).toPrecision(6)),
  ).map(
    (along) =>
      markup`<path class="axis" d="M${x(along).toFixed(1)} ${HEIGHT + 8}v4"/><text text-anchor="middle" x="${x(along).toFixed(1)}" y="${HEIGHT + 23}">${along}</text>`,
  );
  const heights = [low, low + band / 2, low + band].map(
    (z) =>
      markup`<text text-anchor="end" x="${LEFT - 4}" y="${(y(z) + 4).toFixed(1)}">${Number((isDeep ? -z : z).toFixed(1))} m</text>`,
  );
  const keys = mission.goals[number - 1]?.inspect;
  const line = keys && new GuideLine(keys.line, keys.closed);
  const near = marks.flatMap(({ position, text }) => {
    const { along = NaN, left = NaN } = line?.stationOf(position[0], position[1]) ?? {};
    const [across, down] = [x(along), y(position[2])];
    const isOnFace =
      along >= 0 && along <= length && Math.abs(left) < 2 * keys!.distance + 2 && down >= 8 && down <= HEIGHT + 8;
    return isOnFace
      ? markup`<circle class="sensed" cx="${across}" cy="${down}" r="3"/><text class="mark" x="${across + 5}" y="${down + 4}">${text}</text>`
      : [];
  });
  const title = `Goal ${number} in elevation: ${describeCoverage(task)}`;
  return markup`<figure><svg role="img" aria-label="${title}" viewBox="0 0 700 ${HEIGHT + 28}">
<g transform="matrix(${WIDTH / picture.columns} 0 0 ${-HEIGHT / rows} ${LEFT} ${HEIGHT + 8})" shape-rendering="crispEdges">${COVERAGE_STATES.map(({ state, name }) => markup`<path class="${name}" d="${pathOf(patches, state)}"/>`)}</g>
<path class="axis" d="M${LEFT} 8v${HEIGHT}h${WIDTH}"/>${ticks}${heights}${near}</svg>
<figcaption>${title}. Metres along the line from its first point, and ${isDeep ? 'depth' : 'height'}.</figcaption></figure>\n`;
}

/** The operator's notes, each where the vehicle then was, and the openings that an exploration left. */
function remarksOf({
  feed,
  track,
  work,
  mission,
}: RunDigest): Record<'notes' | 'openings', (Mark & { about: string[] })[]> {
  const placeAt = (t: number): Vec3 => (track.findLast((point) => point.t <= t) ?? track[0] ?? mission.start).position;
  const notes = feed.flatMap((event) => (event.type === 'note' ? event : []));
  return {
    notes: notes.map(({ t, text }, i) => ({ position: placeAt(t), text: `N${i + 1}`, about: [formatTime(t), text] })),
    openings: work.tasks
      .flatMap(({ openings = [] }) => openings)
      .map(({ position, reason }, i) => ({
        position,
        text: `O${i + 1}`,
        about: [formatPlace(position), capitalised(reason)],
      })),
  };
}

export function workSection(digest: RunDigest, known: Box[], findings: Markup): Markup {
  const { work, summary } = digest;
  const { notes, openings } = remarksOf(digest);
  const pins = digest.findings.map(({ position, number }) => ({ position, text: `F${number}` }));
  const list = (marks: typeof notes): Markup =>
    markup`<table>${marks.map(({ text, about }) => markup`<tr><th>${text}</th><th>${about[0]}</th><td>${about[1]}</td></tr>\n`)}</table>`;
  const isShown = (state: number): boolean =>
    work.tasks.some(({ picture }) => patchesOf(picture).some((patch) => patch.state === state));
  const key = COVERAGE_STATES.filter(({ state }) => isShown(state)).map(
    ({ name, label }) =>
      markup`<span class="key"><svg width="18" height="10" aria-hidden="true"><rect class="${name}" width="18" height="10"/></svg> ${label}</span>`,
  );
  const meanings = [...new Set(work.tasks.map(({ kind }) => MEANINGS[kind]))].join(' ');
  const hasGoals = !isImported(summary) && summary.outcome !== 'watched' && !digest.isOnlyPiloted;
  return markup`${hasGoals ? markup`<h2>Asked, covered and missed</h2>${goalTable(digest)}${meanings && markup`<p class="note">${meanings}</p>`}` : ''}
<h2>Map</h2><figure>${mapFigure(digest, known, [...pins, ...notes, ...openings])}<figcaption>${key.length > 0 ? markup`${key}<br>` : ''}In plan, at the vehicle’s level. Dark: sensed. Mid grey: known before launch. Pale grey: not seen. White: seen free. Orange: the estimated track, from the dot. Numbers: goals. ${pins.length > 0 ? 'F: findings. ' : ''}Dashed: the geofence.</figcaption></figure>
${work.tasks.filter(({ kind }) => kind === 'inspect').map((task) => elevation(task, digest, [...pins, ...notes]))}
${findings}
${openings.length > 0 ? markup`<h2>Openings that were left</h2>${list(openings)}` : ''}
<h2>Notes</h2>${notes.length > 0 ? list(notes) : markup`<p class="note">None.</p>`}`;
}
