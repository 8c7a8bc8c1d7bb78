import type { PlacedFinding } from '../events/findings.ts';
import { originOf } from '../formats/plans/qgc-plan.ts';
import type { RunDigest } from './run-digest.ts';
import { feature, fixed, onEarth, textCell } from './tracks.ts';

/** What both files say of a finding besides its place. */
function propertiesOf({ number, t, label, severity, note, sigma, isOnSurface }: PlacedFinding): object {
  return { number, t, label, severity, note, sigma: fixed(sigma, 3), on_surface: isOnSurface };
}

export function writeFindingsCsv({ findings, mission: { origin } }: RunDigest): string {
  const rows = findings.map((finding) => {
    const { number, t, position, label, severity, note, sigma, isOnSurface } = finding;
    const [lon, lat] = origin ? onEarth(position, origin) : [];
    const [x, y, z, doubt] = [...position, sigma].map((metres) => fixed(metres, 3));
    return [number, t, textCell(label), severity, textCell(note), x, y, z, lat, lon, doubt, isOnSurface].join();
  });
  return ['number,t,label,severity,note,x,y,z,lat,lon,sigma,on_surface', ...rows, ''].join('\r\n');
}

export function writeFindingsGeoJson({ findings, mission }: RunDigest, file: string): string {
  const origin = originOf(mission, file);
  const features = findings.map((finding) =>
    feature('Point', onEarth(finding.position, origin), propertiesOf(finding)),
  );
  return `${JSON.stringify({ type: 'FeatureCollection', features })}\n`;
}
