import { InputError } from '../mission/input-error.ts';

export interface Endpoint {
  host: string;
  port: number;
}

const MAVLINK_SCHEMES = ['udp', 'udpout', 'udpin', 'tcp', 'serial'];

export function isMavlink(link: string | undefined): boolean {
  return link !== undefined && MAVLINK_SCHEMES.includes(new LinkAddress(link).scheme);
}

/** MAVLink carries one range for each bin of bearing. A Ping360 that is read directly gives its own beams. */
export function binsRanges(link: string | undefined): boolean {
  return isMavlink(link) && new LinkAddress(link!).option('ping360') === undefined;
}

/** Wherever the vehicle is when it connects counts as the mission's start. */
export function isAnchored(link: string | undefined): boolean {
  return link !== undefined && new LinkAddress(link).option('anchor') !== undefined;
}

/** A link's URL, whose query holds its options. */
export class LinkAddress {
  readonly text: string;
  /** Without the colon. */
  readonly scheme: string;
  private readonly url: URL;
  private readonly known = new Set<string>();

  constructor(text: string) {
    this.text = text;
    this.url = URL.parse(text.trim()) ?? new URL('none:');
    this.scheme = this.url.protocol.slice(0, -1);
  }

  get endpoint(): Endpoint {
    return endpointOf(this.url) ?? this.refuse('it needs a host and a port, as in udp://192.168.2.2:14550');
  }

  /** The serial port that it names. */
  get device(): string {
    const { host, pathname } = this.url;
    const name = /^com\d+\/?$/i.test(host + pathname) ? host.toUpperCase() || pathname : host ? '' : pathname;
    if (name.length < 2) this.refuse('it needs a port, as in serial:///dev/ttyUSB0?baud=57600 or serial://COM3');
    return new URLSearchParams(`name=${name.replace(/[+&]/g, encodeURIComponent)}`).get('name')!;
  }

  /** The URL without the options that have been read. */
  get remainder(): string {
    const url = new URL(this.url);
    for (const name of this.known) url.searchParams.delete(name);
    return url.href;
  }

  option(name: string): string | undefined {
    this.known.add(name);
    return this.url.searchParams.get(name) ?? undefined;
  }

  choice<const Name extends string>(name: string, names: readonly Name[]): Name | undefined {
    const given = this.option(name)?.toLowerCase();
    if (given === undefined || names.includes(given as Name)) return given as Name | undefined;
    return this.refuse(`${name} must be one of ${names.join(', ')}, not "${given}"`);
  }

  number(name: string, least: number, most: number): number | undefined {
    const given = this.option(name);
    if (given === undefined) return undefined;
    if (/^\d+$/.test(given) && Number(given) >= least && Number(given) <= most) return Number(given);
    return this.refuse(`${name} must be a whole number from ${least} to ${most}, not "${given}"`);
  }

  otherEndpoint(name: string): Endpoint | undefined {
    const given = this.option(name);
    if (given === undefined) return undefined;
    return endpointOf(URL.parse(`udp://${given}`)) ?? this.refuse(`${name} must be HOST:PORT, not "${given}"`);
  }

  /** Call this once every option has been read. */
  refuseUnknown(): void {
    const unknown = [...this.url.searchParams.keys()].find((name) => !this.known.has(name));
    if (unknown !== undefined) this.refuse(`"${unknown}" is not one of its options: ${[...this.known].join(', ')}`);
  }

  refuse(cause: string): never {
    throw new InputError(`the link "${this.text}": ${cause}`);
  }
}

function endpointOf(url: URL | null): Endpoint | undefined {
  return url?.hostname && Number(url.port) > 0
    ? { host: url.hostname.replace(/^\[|\]$/g, ''), port: Number(url.port) }
    : undefined;
}
