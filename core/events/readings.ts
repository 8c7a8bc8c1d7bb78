import type { Mission } from '../mission/schema.ts';
import type { CycleEvent, NavigationEvent } from './events.ts';

/** Such as "045°". */
export const formatHeading = (heading: number): string => `${String(Math.round(heading) % 360).padStart(3, '0')}°`;

/** The figures that go with a picture: depth or height, heading and clearance. */
export function readingsOf(
  { start }: Mission,
  navigation: NavigationEvent | undefined,
  { clearance }: Partial<Pick<CycleEvent, 'clearance'>> = {},
): Record<'label' | 'value', string>[] {
  const [isDeep, z] = [start.position[2] < 0, navigation?.position[2] ?? start.position[2]];
  return [
    { label: isDeep ? 'Depth' : 'Height', value: `${(isDeep ? -z : z).toFixed(1).replace('-0.0', '0.0')} m` },
    { label: 'Heading', value: navigation ? formatHeading(navigation.heading) : '–' },
    {
      label: 'Clearance',
      value: clearance === undefined ? '–' : clearance === null ? 'none near' : `${clearance.toFixed(1)} m`,
    },
  ];
}
