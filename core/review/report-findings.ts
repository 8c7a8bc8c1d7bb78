import { formatPlace } from '../autonomy/geometry/vector.ts';
import { capitalised, formatTime } from '../events/describe-event.ts';
import { describeDoubt, titleOf } from '../events/findings.ts';
import { toGeographic } from '../mission/local-frame.ts';
import { markup, type Markup } from './markup.ts';
import type { RunDigest } from './run-digest.ts';

/** The findings in turn, each with its picture. */
export function findingsSection({ findings, mission }: RunDigest, stillOf: (id: number) => Buffer | undefined): Markup {
  const figures = findings.map((finding) => {
    const { id, t, position, severity, note } = finding;
    const still = stillOf(id)?.toString('base64');
    const { lat, lon } = mission.origin ? toGeographic([position[0], position[1]], mission.origin) : {};
    const onEarth = lat === undefined ? '' : `${lat.toFixed(6)}, ${lon!.toFixed(6)}; `;
    return markup`<figure class="finding">${still ? markup`<img alt="${titleOf(finding)}" src="data:image/jpeg;base64,${still}">` : markup`<p class="note">No picture.</p>`}
<figcaption><h3>${titleOf(finding)}</h3><p><b class="${severity}">${capitalised(severity)}</b>, at ${formatTime(t)}</p>
<p>${onEarth}${formatPlace(position)} m, ${describeDoubt(finding)}</p><p class="words">${note}</p></figcaption></figure>\n`;
  });
  return findings.length > 0 ? markup`<h2>Findings</h2>${figures}` : markup``;
}
