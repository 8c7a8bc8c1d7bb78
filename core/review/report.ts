import { FUNNEL_SIGMAS } from '../autonomy/geometry/gaussian.ts';
import { formatPlace, type Box } from '../autonomy/geometry/vector.ts';
import { formatShare } from '../events/describe-coverage.ts';
import { describeEvent, formatRisk, formatTime, OUTCOMES } from '../events/describe-event.ts';
import type { FeedEvent } from '../events/events.ts';
import { mediumOf } from '../mission/medium.ts';
import { pMissionOf, pPilotOf } from '../mission/p-mission.ts';
import { describeBody } from '../mission/profiles.ts';
import { packageFacts } from '../package/package-root.ts';
import type { RehearsalSummary } from '../run/rehearsal-summary.ts';
import { isImported } from '../store/records.ts';
import { markup, Markup } from './markup.ts';
import { coverageRange, failuresOf, mostRiskBooked } from './rehearsal-findings.ts';
import { plotFigure } from './report-figures.ts';
import { findingsSection } from './report-findings.ts';
import { workSection } from './report-work.ts';
import { leftOutOf } from './risk-scope.ts';
import type { RunDigest } from './run-digest.ts';

const MAX_EVENTS = 1000;
const MAX_OUTAGES = 5;
const STYLE = new Markup(`
@page { margin: 16mm }
body { font: 13px/1.45 system-ui, sans-serif; color: #111; background: #fff; max-width: 720px; margin: 24px auto }
h1 { margin: 0; font-size: 24px } h1, td { overflow-wrap: anywhere }
h2 { font-size: 15px; margin: 18px 0 6px; border-bottom: 1px solid #bbb; break-after: avoid }
table { border-collapse: collapse } th, td { text-align: left; vertical-align: top; padding: 1px 14px 1px 0; white-space: pre-wrap }
th { font-weight: 400; color: #555; white-space: nowrap } tr, figure { break-inside: avoid }
.pair { display: grid; grid-template-columns: 1fr 1fr; gap: 0 20px } figure { margin: 0 0 6px } figcaption, .note { color: #555 }
svg { max-width: 100%; font-size: 11px } .line { fill: none; stroke: #c2410c; stroke-width: 1.3 } .axis { fill: none; stroke: #555 }
.fence { fill: none; stroke: #555; stroke-dasharray: 5 4 } .zone { fill: #d002; stroke: #b00 }
.goal { fill: none; stroke: #15803d; stroke-width: 2 } .start { fill: #15803d }
.unseen { fill: #eef0f2 } .free { fill: #fff } .known { fill: #b9bec4 } .sensed { fill: #1c2b3a }
.covered { fill: #7fd1b9; color: #1b9e77 } .doubtful { fill: #e3eec2; color: #b5c96a } .missed { fill: #e8786a; color: #d6301d } .left { fill: #ccd3da; color: #98a4b0 }
.face { fill: none; stroke: currentColor; stroke-width: 5 } .key { margin-right: 14px }
.mark { font-size: 12px; font-weight: 700; stroke: #fff; stroke-width: 3; paint-order: stroke }
.pin { fill: #1565c0; stroke: #fff }
.finding { display: grid; grid-template-columns: 360px 1fr; gap: 14px; margin-bottom: 12px } .finding img { width: 100% }
.finding h3, .finding p { margin: 0 0 3px; font-size: 13px; overflow-wrap: anywhere } .finding h3, .words { color: #111 } .words { white-space: pre-wrap }
.major, .critical { color: #b00 }
.work { width: 100% } .work tr { border-bottom: 1px solid #ddd } .verdict { font-size: 16px; margin: 8px 0 }`);

type Row = [string, string | number | undefined];

const table = (rows: Row[]): Markup =>
  markup`<table>${rows.map(([name, value]) => (value === undefined ? '' : markup`<tr><th>${name}</th><td>${value}</td></tr>\n`))}</table>`;

function entries(events: FeedEvent[]): Markup {
  const rows = events.map((event): Row => [formatTime(event.t), describeEvent(event)?.text]);
  const shown =
    rows.length > MAX_EVENTS
      ? rows.toSpliced(MAX_EVENTS / 2, rows.length - MAX_EVENTS, ['…', `${rows.length - MAX_EVENTS} more`])
      : rows;
  return rows.length > 0 ? table(shown) : markup`<p class="note">None.</p>`;
}

function unknownStretches({ unknown, summary }: RunDigest): Markup {
  const rows = unknown
    .slice(0, MAX_EVENTS)
    .map(({ from, until = summary.duration, cause }): Row => [`${formatTime(from)} to ${formatTime(until)}`, cause]);
  return rows.length > 0 ? markup`<h2>When the risk was unknown</h2>${table(rows)}\n` : markup``;
}

function describeOutages({ outages, track }: RunDigest): string | undefined {
  const told = outages.slice(-MAX_OUTAGES).map(({ from, until }) => {
    if (until !== undefined) return `Lost from ${formatTime(from)} to ${formatTime(until)}.`;
    const place = track.length > 0 ? ` The vehicle was last heard at ${formatPlace(track.at(-1)!.position)}.` : '';
    return `⚠ Lost at ${formatTime(from)}, and never regained.${place}`;
  });
  if (outages.length > MAX_OUTAGES) told.unshift(`Lost ${outages.length} times, of which the last were:`);
  return told.join('\n') || undefined;
}

/** A log does not say what kind its sensor is, unless it holds a sonar's pictures. */
function describeSensor({ summary, mission, beams, hasSonarPictures }: RunDigest): string {
  const { type, range } = mission.vehicle.sensor;
  if (isImported(summary) && beams.all === 0 && !hasSonarPictures) return 'none in the log';
  const kind = hasSonarPictures ? 'scanning-sonar' : isImported(summary) ? 'the log’s ranges' : type;
  return `${kind}, ${Number(range.toFixed(1))} m; cells of ${mission.map.resolution} m`;
}

function rehearsalOf(found: RehearsalSummary | undefined): Markup {
  if (!found) return markup`<p class="note">This report has no rehearsal of the mission.</p>`;
  const share = (bound: number): string =>
    `at least ${(Math.floor(1000 * bound) / 10).toFixed(1)}%, with 95% confidence`;
  const booked = mostRiskBooked(found);
  return table([
    ['Simulated runs', found.runs],
    [
      'Outcomes',
      (['reached', 'partial', 'returned', 'stopped', 'timeout', 'collided'] as const)
        .filter((name) => name !== 'partial' || found.partial)
        .map((name) => `${found[name]} ${name}`)
        .join(', '),
    ],
    ['Covered', coverageRange(found)],
    ...failuresOf(found).map(({ seeds, outcome, reason }): Row => [`${seeds.length} ${outcome}`, reason]),
    ['Most risk booked in a run', booked === undefined ? undefined : formatRisk(booked)],
    ['Runs with an unknown risk', found.risk_unknown],
    ['Runs in which the guard acted', found.guarded],
    ['Free of collision', share(found.collision_free_lower_bound)],
    ['Arriving', share(found.reached_lower_bound)],
  ]);
}

/** A trial's report as one HTML file, with no script and nothing to fetch. `known` is the prior. */
export function writeReport(
  digest: RunDigest,
  known: Box[],
  rehearsal: RehearsalSummary | undefined,
  stillOf: (finding: number) => Buffer | undefined = () => undefined,
): string {
  const { summary, mission, track, feed } = digest;
  const { vehicle, origin } = mission;
  const isJudged = track.some(({ risk }) => risk !== undefined);
  const nearest = track.reduce((least, { clearance }) => Math.min(least, clearance ?? Infinity), Infinity);
  const isDeep = mediumOf(mission) === 'underwater';
  const unknown = summary.riskUnknown && `unknown: ${summary.riskUnknown}`;
  const outcome = table([
    ['Outcome', summary.outcome ? OUTCOMES[summary.outcome].label : 'Under way'],
    ['Because', feed.findLast((event) => event.type === 'end')?.reason],
    ['Link', describeOutages(digest)],
    ['Duration', formatTime(summary.duration)],
    ['Distance', `${summary.length.toFixed(1)} m`],
    ['Worst risk at an instant', unknown ?? (isJudged ? formatRisk(summary.worstRisk) : 'not judged')],
    [
      'Risk over the whole run',
      isImported(summary) || summary.outcome === 'watched'
        ? undefined
        : unknown
          ? 'unknown'
          : formatRisk(digest.spentRisk),
    ],
    ['Of that, in piloting', digest.pilotRisk === undefined || unknown ? undefined : formatRisk(digest.pilotRisk)],
    ['Nearest obstacle', nearest < Infinity ? `${nearest.toFixed(2)} m, by the vehicle’s own map` : undefined],
  ]);
  const orders = table([
    ['Goals', digest.isOnlyPiloted ? 'none: it was piloted' : mission.goals.length],
    [
      'Limits',
      [
        `p_safe ${mission.p_safe}`,
        `p_goal ${mission.p_goal}`,
        `p_mission ${pMissionOf(mission) ?? 'none'}`,
        ...(digest.pilotRisk === undefined ? [] : [`p_pilot ${pPilotOf(mission)}`]),
      ].join(', '),
    ],
    ['Vehicle', `${vehicle.profile ?? vehicle.model}, ${describeBody(vehicle)}, ${vehicle.max_speed} m/s`],
    [
      'Noise',
      [
        `tracking ${vehicle.tracking_sigma} m${vehicle.tracking_by_motion ? ' (varying with motion)' : ''}`,
        `drift ${vehicle.drift} m/√m`,
        ...(vehicle.heading_bias ? [`compass bias ${vehicle.heading_bias}°`] : []),
        ...(vehicle.scale_error ? [`scale error ${vehicle.scale_error}`] : []),
      ].join(', '),
    ],
    ['Sensor', describeSensor(digest)],
    ['Origin', origin && `${origin.lat.toFixed(6)}, ${origin.lon.toFixed(6)}`],
  ]);
  const plots = [
    plotFigure(
      'Risk (%), where it was known; the limit is dashed',
      track,
      ({ risk, unknown }) => (unknown ? undefined : risk && 100 * risk),
      100 * (1 - mission.p_safe),
    ),
    plotFigure('Clearance (m)', track, ({ clearance }) => clearance),
    plotFigure('Position uncertainty, 95% (m)', track, ({ sigma }) => FUNNEL_SIGMAS * sigma),
    plotFigure('Tracking error (m)', track, ({ trackingError }) => trackingError),
    plotFigure('Speed (m/s)', track, ({ speed }) => speed),
    plotFigure(
      isDeep ? 'Depth (m)' : 'Height (m)',
      track,
      ({ position }) => (isDeep ? 0 - position[2] : position[2]),
      undefined,
      isDeep,
    ),
  ];
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>${summary.name}</title><style>${STYLE}</style></head><body><main>
<h1>${summary.name}</h1>
<p class="note">Run ${summary.id}, ${isImported(summary) ? 'dated' : 'started'} ${summary.started.replace('T', ' ').slice(0, 19)} UTC, ${summary.link ? `from ${summary.link}` : `in the simulator with seed ${summary.seed}`}. Report by Searoom ${packageFacts().version}.</p>
${digest.work.share === undefined ? '' : markup`<p class="verdict">${formatShare(digest.work.share)} of what was asked was covered.</p>`}
${workSection(digest, known, findingsSection(digest, stillOf))}
<div class="pair"><section><h2>Outcome</h2>${outcome}</section><section><h2>Mission</h2>${orders}</section></div>
<p class="note">The risk leaves out: ${leftOutOf(summary).join('; ')}.</p>
${unknownStretches(digest)}<h2>Plots</h2><div class="pair">${plots}</div>
<h2>Rehearsal</h2>${rehearsalOf(rehearsal)}
<h2>Events</h2>${entries(feed.filter(({ type }) => type !== 'note'))}
</main></body></html>
`.text;
}
