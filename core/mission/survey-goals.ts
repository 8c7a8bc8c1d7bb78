import type { Vec3 } from '../autonomy/geometry/vector.ts';
import { sureRadii } from './goal-radius.ts';
import { isSame } from './merge-edits.ts';
import type { Goal, Mission, Survey } from './schema.ts';
import { lawnmowerFrom } from './survey.ts';

/** A lane's ends count within this share of the spacing, unless the vehicle's uncertainty needs more. */
const RADIUS_SHARE = 0.25;

/** Makes the goals of one survey again, in their place in the route or else at its end. An area with no lanes is left as it was. */
export function layLanes(mission: Mission, index: number): void {
  const { polygon, spacing, heading, z, speed, radius } = mission.surveys![index];
  const before = goalsBefore(mission, index);
  const [x, y] = (before.at(-1) ?? mission.start).position;
  const ends = lawnmowerFrom([x, y], polygon, spacing, heading).map((end): Vec3 => [...end, z]);
  if (ends.length === 0) return;
  const sure = sureRadii(mission, [...before.map(({ position }) => position), ...ends]).slice(before.length);
  const lanes = ends.map((position, i): Goal => ({
    position,
    radius: radius ?? Math.max(RADIUS_SHARE * spacing, sure[i]),
    ...(i > 0 && { ...(speed !== undefined && { speed }), straight: true }),
    survey: index,
  }));
  mission.goals = [...before, ...lanes, ...mission.goals.slice(before.length).filter(({ survey }) => survey !== index)];
}

/** Adds a survey at the end of the route, and returns its index. */
export function addSurvey(mission: Mission, survey: Survey): number {
  const index = (mission.surveys ??= []).length;
  // Lanes that were sent to a run come back without their area, and must not be taken for this one's.
  for (const goal of mission.goals) if ((goal.survey ?? -1) >= index) delete goal.survey;
  mission.surveys.push(survey);
  layLanes(mission, index);
  return index;
}

/** Gives lanes to the surveys that a file describes only as areas. */
export function layMissingLanes(mission: Mission): void {
  for (const index of mission.surveys?.keys() ?? [])
    if (!mission.goals.some(({ survey }) => survey === index)) layLanes(mission, index);
}

/**
 * After an edit of `earlier`, drops the surveys that have lost their goals, and lays again those whose area or approach has
 * changed. Lanes that were laid elsewhere, as in an imported plan, stay until their own area, spacing or heading changes.
 */
export function keepSurveysLaid(mission: Mission, earlier: Mission): void {
  if (!mission.surveys) return;
  const order = surveysInOrder(mission);
  if (order.length < mission.surveys.length || order.some((survey, i) => survey !== i)) {
    mission.surveys = order.map((index) => mission.surveys![index]);
    for (const goal of mission.goals) if (order.includes(goal.survey!)) goal.survey = order.indexOf(goal.survey!);
  }
  const unchanged = new Set(surveysInOrder(earlier).map((index) => inputsOf(earlier, index)));
  for (const [index, was] of order.entries()) {
    if (unchanged.has(inputsOf(mission, index))) continue;
    const [now, before] = [mission.surveys[index], earlier.surveys?.[was]];
    if (before && shapeOf(now) === shapeOf(before) && !isLaidHere(earlier, was))
      passOn(before, now, lanesOf(mission, index));
    else layLanes(mission, index);
  }
  if (order.length === 0) delete mission.surveys;
}

const shapeOf = ({ polygon, spacing, heading }: Survey): string => JSON.stringify([polygon, spacing, heading]);
const lanesOf = ({ goals }: Mission, index: number): Goal[] => goals.filter(({ survey }) => survey === index);

function isLaidHere(mission: Mission, index: number): boolean {
  const again = { ...mission };
  layLanes(again, index);
  const [these, those] = [mission, again].map((each) => lanesOf(each, index).map(({ position }) => position));
  return isSame(these, those);
}

/** Gives `lanes` whatever has changed of their survey's height, speed and radius. */
function passOn(before: Survey, { z, speed, radius }: Survey, lanes: Goal[]): void {
  for (const [i, lane] of lanes.entries()) {
    if (z !== before.z) lane.position[2] = z;
    if (speed !== before.speed && i > 0) lane.speed = speed;
    if (radius !== before.radius) lane.radius = radius ?? lane.radius;
  }
}

function surveysInOrder({ goals, surveys }: Mission): number[] {
  return [...new Set(goals.flatMap(({ survey }) => (survey !== undefined && surveys?.[survey] ? [survey] : [])))];
}

function goalsBefore({ goals }: Mission, index: number): Goal[] {
  const first = goals.findIndex(({ survey }) => survey === index);
  return goals.slice(0, first < 0 ? undefined : first);
}

/** All that a survey's goals are made from. */
function inputsOf(mission: Mission, index: number): string {
  const { surveys, start, vehicle, p_goal, fixes } = mission;
  const way = [start, ...goalsBefore(mission, index)].map(({ position }) => position);
  return JSON.stringify([surveys![index], way, vehicle, p_goal, fixes]);
}
