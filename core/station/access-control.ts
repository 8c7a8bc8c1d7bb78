import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { isIPv6 } from 'node:net';
import { hostname, networkInterfaces } from 'node:os';

const EVERYWHERE = ['0.0.0.0', '::'];
const inUrl = (host: string): string => (isIPv6(host) ? `[${host}]` : host.toLowerCase());

/** Decides who may reach the station: whoever has the token, names this machine as the host, and is not another site's page. */
export class AccessControl {
  private readonly token = randomBytes(24).toString('base64url');
  private readonly host: string;
  private readonly port: number;

  constructor(host: string, port: number) {
    this.host = host;
    this.port = port;
  }

  /** The page's addresses, the one for this machine first. */
  get urls(): string[] {
    const own = Object.values(networkInterfaces()).flatMap((each) => each ?? []);
    const outward = own.filter(({ internal, family }) => !internal && family === 'IPv4').map(({ address }) => address);
    const hosts = EVERYWHERE.includes(this.host) ? ['127.0.0.1', ...outward] : [this.host];
    return hosts.map((host) => `http://${inUrl(host)}:${this.port}/?token=${this.token}`);
  }

  /** Lets a page that came with the token load its parts. */
  get cookie(): string {
    return `searoom-${this.port}=${this.token}; HttpOnly; SameSite=Strict; Path=/`;
  }

  admits({ url = '', headers, socket }: IncomingMessage): boolean {
    const reached = socket.localAddress?.replace(/^::ffff:/, '') ?? this.host;
    const names = [
      this.host,
      reached,
      'localhost',
      ...(this.host === '127.0.0.1' ? [] : [hostname(), `${hostname()}.local`]),
    ];
    if (!names.some((name) => headers.host === new URL(`http://${inUrl(name)}:${this.port}`).host)) return false;
    if (headers.origin !== undefined && headers.origin !== `http://${headers.host}`) return false;
    const inCookie = new RegExp(`(?:^|; )searoom-${this.port}=([^;]*)`).exec(headers.cookie ?? '')?.[1];
    const given = Buffer.from(URL.parse(url, 'http://host')?.searchParams.get('token') ?? inCookie ?? '');
    return given.length === this.token.length && timingSafeEqual(given, Buffer.from(this.token));
  }
}
