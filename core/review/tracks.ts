import type { Vec3 } from '../autonomy/geometry/vector.ts';
import { describeEvent } from '../events/describe-event.ts';
import { originOf } from '../formats/plans/qgc-plan.ts';
import { toGeographic, type Geographic } from '../mission/local-frame.ts';
import { coverageShapes } from './coverage-features.ts';
import { markup } from './markup.ts';
import type { RunDigest } from './run-digest.ts';

export const fixed = (value: number, digits: number): number => Number(value.toFixed(digits)) + 0;

/** Longitude, latitude and z. */
export function onEarth([x, y, z]: Vec3, origin: Geographic): number[] {
  const { lat, lon } = toGeographic([x, y], origin);
  return [fixed(lon, 8), fixed(lat, 8), fixed(z, 3)];
}

/** The operator's notes and the alerts, each with the index of the position at which it was made. */
function remarksOf({ feed, track }: RunDigest): { at: number; t: number; kind: string; text: string }[] {
  let at = 0;
  return feed.flatMap((event) => {
    while (at + 1 < track.length && track[at + 1].t <= event.t) at++;
    if (track.length === 0 || event.type === 'end') return [];
    if (event.type === 'note') return [{ at, t: event.t, kind: 'note', text: event.text }];
    const told = describeEvent(event);
    return told?.tone === 'bad' ? [{ at, t: event.t, kind: 'alert', text: told.text }] : [];
  });
}

/** A spreadsheet runs text that starts like a formula, unless an apostrophe comes first. */
export function textCell(text: string): string {
  return text === '' ? '' : `"${text.replace(/^(?=[\s]*[=+\-@\t\r＝＋－＠])/, "'").replaceAll('"', '""')}"`;
}

export function writeTrackCsv(digest: RunDigest): string {
  const { origin } = digest.mission;
  const notes = Map.groupBy(remarksOf(digest), ({ at }) => at);
  const rows = digest.track.map(
    ({ t, position, heading, speed, sigma, risk, clearance, trackingError, truth, unknown }, i) => {
      const [lon, lat] = origin ? onEarth(position, origin) : [];
      const metres = (value: number | null | undefined): number | undefined =>
        typeof value === 'number' ? fixed(value, 3) : undefined;
      const note =
        notes
          .get(i)
          ?.map(({ text }) => text)
          .join(' / ') ?? '';
      return [
        t,
        ...position.map(metres),
        lat,
        lon,
        heading,
        speed,
        metres(sigma),
        risk,
        metres(clearance),
        trackingError,
        ...[0, 1, 2].map((axis) => metres(truth?.[axis])),
        textCell(note),
        textCell(unknown ?? ''),
      ].join();
    },
  );
  return [
    't,x,y,z,lat,lon,heading,speed,sigma,risk,clearance,tracking_error,true_x,true_y,true_z,note,risk_unknown',
    ...rows,
    '',
  ].join('\r\n');
}

export function feature(type: string, coordinates: unknown, properties: object): object {
  return { type: 'Feature', properties, geometry: { type, coordinates } };
}

export function writeTrackGeoJson(digest: RunDigest, file: string): string {
  const { summary, track, mission } = digest;
  const places = track.map(({ position }) => onEarth(position, originOf(mission, file)));
  const features = [
    feature('LineString', places.length === 1 ? [places[0], places[0]] : places, {
      name: summary.name,
      outcome: summary.outcome,
      started: summary.started,
      times: track.map(({ t }) => t),
    }),
    ...remarksOf(digest).map(({ at, ...properties }) => feature('Point', places[at], properties)),
    ...coverageShapes(digest.work, (place) => onEarth(place, originOf(mission, file))).map((shape) =>
      feature(...shape),
    ),
  ];
  return `${JSON.stringify({ type: 'FeatureCollection', features })}\n`;
}

/** Viewers read a description as HTML, so users' text goes only into names, which are plain. */
export function writeTrackKml(digest: RunDigest, file: string): string {
  const { summary, track, mission } = digest;
  const places = track.map(({ position }) => onEarth(position, originOf(mission, file)).join());
  const mode = track.some(({ position }) => position[2] > 1) ? 'relativeToGround' : 'clampToGround';
  const shape = (coordinates: string): ReturnType<typeof markup> =>
    markup`<altitudeMode>${mode}</altitudeMode><coordinates>${coordinates}</coordinates>`;
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document>
<name>${summary.name}</name>
<Style id="plain"><BalloonStyle><displayMode>hide</displayMode></BalloonStyle><LineStyle><color>ff00a5ff</color><width>3</width></LineStyle></Style>
<Placemark><name>Track</name><styleUrl>#plain</styleUrl><LineString>${shape(places.join(' '))}</LineString></Placemark>
${remarksOf(digest).map(({ at, text }) => markup`<Placemark><name>${text}</name><styleUrl>#plain</styleUrl><Point>${shape(places[at])}</Point></Placemark>\n`)}</Document></kml>
`.text;
}
