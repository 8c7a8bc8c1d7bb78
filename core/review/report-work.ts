// The part of a report that is for the client: what was asked, what was covered, and what was missed.
import type { Coverage } from '../autonomy/coverage/coverage.ts';
import { RANGE_TOLERANCE } from '../autonomy/coverage/face-record.ts';
import { GuideLine } from '../autonomy/coverage/guide-line.ts';
import { formatPlace, type Box, type Vec3 } from '../autonomy/geometry/vector.ts';
import { COVERAGE_STATES, patchesOf, pathOf, rowsOf } from '../events/coverage-shapes.ts';
import { describeCoverage, describeGoal } from '../events/describe-coverage.ts';
import { capitalised, formatTime } from '../events/describe-event.ts';
import { routeRows } from '../mission/route-rows.ts';
import { isImported } from '../store/records.ts';
import { markup, type Markup } from './markup.ts';
import { mapFigure, type Mark } from './report-map.ts';
import { elevationAxes, elevationMarks, HEIGHT, LEFT, sideFigure, TOP, WIDTH } from './report-side.ts';
import type { RunDigest } from './run-digest.ts';

const MAX_ROWS = 200;
/** Square metres that are worth telling of. */
const LEAST_AREA = 0.05;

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

/** A face unrolled, and those of `marks` that lie by it. */
function elevation(task: Coverage, digest: RunDigest, marks: Mark[]): { figure: Markup; shown: Mark[] } {
  const { picture, length = 0 } = task;
  const [number, rows, patches] = [digest.work.numberOf(task), rowsOf(picture), patchesOf(picture)];
  const low = picture.edge[0][2];
  const high = low + rows * picture.across[2];
  const { axes, x, y, upright } = elevationAxes(digest, [0, length], [low, high]);
  const keys = digest.mission.goals[number - 1]?.inspect;
  const line = keys && new GuideLine(keys.line, keys.closed);
  const near = marks.flatMap((mark) => {
    const [east, north, z] = mark.position;
    const { along = NaN, left = NaN } = line?.stationOf(east, north) ?? {};
    const isOnFace = along >= 0 && along <= length && Math.abs(left) < 2 * keys!.distance + 2 && z >= low && z <= high;
    return isOnFace ? { mark, x: x(along), y: y(z), text: mark.text } : [];
  });
  const title = `Goal ${number} in elevation: ${describeCoverage(task)}`;
  const figure = markup`<figure><svg role="img" aria-label="${title}" viewBox="0 0 700 ${HEIGHT + 28}">
<g transform="matrix(${WIDTH / picture.columns} 0 0 ${-HEIGHT / rows} ${LEFT} ${HEIGHT + TOP})" shape-rendering="crispEdges">${COVERAGE_STATES.map(({ state, name }) => markup`<path class="${name}" d="${pathOf(patches, state)}"/>`)}</g>
${axes}${elevationMarks(near)}</svg>
<figcaption>${title}. Metres along the line from its first point, and ${upright}.</figcaption></figure>\n`;
  return { figure, shown: near.map(({ mark }) => mark) };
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
  const faces = work.tasks
    .filter(({ kind }) => kind === 'inspect')
    .map((task) => elevation(task, digest, [...pins, ...notes]));
  const areOnFaces = pins.every((pin) => faces.some(({ shown }) => shown.includes(pin)));
  const hasGoals = !isImported(summary) && summary.outcome !== 'watched' && !digest.isOnlyPiloted;
  return markup`${hasGoals ? markup`<h2>Asked, covered and missed</h2>${goalTable(digest)}${meanings && markup`<p class="note">${meanings}</p>`}` : ''}
<h2>Map</h2><figure>${mapFigure(digest, known, [...pins, ...notes, ...openings])}<figcaption>${key.length > 0 ? markup`${key}<br>` : ''}In plan, at the vehicle’s level. Dark: sensed. Mid grey: known before launch. Pale grey: not seen. White: seen free. Orange: the estimated track, from the dot. Numbers: goals. ${pins.length > 0 ? 'F: findings. ' : ''}Dashed: the geofence.</figcaption></figure>
${faces.map(({ figure }) => figure)}${areOnFaces ? '' : sideFigure(digest, pins)}
${findings}
${openings.length > 0 ? markup`<h2>Openings that were left</h2>${list(openings)}` : ''}
<h2>Notes</h2>${notes.length > 0 ? list(notes) : markup`<p class="note">None.</p>`}`;
}
