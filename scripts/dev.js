// Serves the page from its source, reloading on each change, against a real station. `--db FILE` picks the database.
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { createServer } from 'vite';
import { serveStation } from '../core/station/server.ts';

const root = join(import.meta.dirname, '..');
const { values } = parseArgs({ options: { db: { type: 'string', default: join(tmpdir(), 'searoom-dev.db') } } });
const station = await serveStation({ db: values.db });
const { origin, port, search } = new URL(station.url);

/** As the station does for its own page, turns the token in the address into a cookie. The station still checks it. */
function keepToken(request, response, next) {
  const token = /^\/\?token=([\w-]+)$/.exec(request.url)?.[1];
  if (token) response.setHeader('Set-Cookie', `searoom-${port}=${token}; HttpOnly; SameSite=Strict; Path=/`);
  next();
}

const relayed = { target: origin, changeOrigin: true, ws: true, headers: { origin } };
const page = await createServer({
  configFile: join(root, 'vite.config.ts'),
  root: join(root, 'renderer'),
  plugins: [{ name: 'token', configureServer: (server) => void server.middlewares.use(keepToken) }],
  server: { host: '127.0.0.1', proxy: { '^/(api(\\?|$)|memory$|upload/|download/)': relayed } },
});
await page.listen();
console.log(
  `Open ${page.resolvedUrls.local[0]}${search}\nThe database is ${values.db}. After a change in core/, start this again.`,
);
for (const signal of ['SIGINT', 'SIGTERM'])
  process.once(signal, () => Promise.all([station.close(), page.close()]).then(() => process.exit()));
