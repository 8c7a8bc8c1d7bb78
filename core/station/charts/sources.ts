import type { BaseMapSource } from '../base-map.ts';

/** A map that the operator can choose by name. */
export interface NamedSource extends BaseMapSource {
  name: string;
  /** An overlay is mostly clear, and is drawn over the base map. */
  kind: 'online' | 'overlay' | 'chart';
  /** What its owner allows, in a sentence. */
  terms?: string;
  maxZoom?: number;
}

/** docs/operating.md says where each one's terms are published. */
export const NAMED_SOURCES: NamedSource[] = [
  {
    name: 'Streets: OpenStreetMap',
    kind: 'online',
    source: 'https://tile.openstreetmap.org/{z}/{x}/{y}.png',
    attribution: '© OpenStreetMap contributors, openstreetmap.org/copyright',
    terms: 'For light use. Its terms forbid fetching an area in advance.',
    maxZoom: 19,
    mayKeep: false,
  },
  {
    name: 'Satellite: Sentinel-2, 10 m',
    kind: 'online',
    source: 'https://tiles.maps.eox.at/wmts/1.0.0/s2cloudless_3857/default/g/{z}/{y}/{x}.jpg',
    attribution:
      'Sentinel-2 cloudless - https://s2maps.eu by EOX IT Services GmbH (Contains modified Copernicus Sentinel data 2016 & 2017)',
    terms: 'The 2016 edition, published under CC BY 4.0. For commercial use, check EOX’s present terms.',
    maxZoom: 14,
    mayKeep: false,
  },
  {
    name: 'Aerial: USGS, United States',
    kind: 'online',
    source: 'https://basemap.nationalmap.gov/arcgis/rest/services/USGSImageryOnly/MapServer/tile/{z}/{y}/{x}',
    attribution: 'U.S. Geological Survey, The National Map',
    terms: 'In the public domain.',
    maxZoom: 16,
    mayKeep: true,
  },
  {
    name: 'Seamarks: OpenSeaMap',
    kind: 'overlay',
    source: 'https://tiles.openseamap.org/seamark/{z}/{x}/{y}.png',
    attribution: 'Seamarks © OpenSeaMap contributors, CC BY-SA',
    terms: 'Mapped by volunteers, and no substitute for an official chart.',
    maxZoom: 18,
    mayKeep: false,
  },
];

/** The named source whose servers an address is on, however it was typed. Its terms then hold. */
export function ownerOf(address: string): NamedSource | undefined {
  const domainOf = (url: string): string | undefined =>
    URL.parse(url)?.hostname.replace(/\.$/, '').split('.').slice(-2).join('.');
  return NAMED_SOURCES.find(({ source }) => domainOf(source) === domainOf(address));
}
