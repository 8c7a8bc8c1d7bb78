// Installs the package into empty folders, from its tarball and from git, and uses it there with the system's Node.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';

const root = join(import.meta.dirname, '..');
const scratch = mkdtempSync(join(tmpdir(), 'searoom-install-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
// npm puts this project's own Node first on the PATH, and passes on its own settings.
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^npm_(package|lifecycle|config_(local_prefix|allow))/.test(name),
);
const env = {
  ...Object.fromEntries(inherited),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
};
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });

run(root, 'npm', 'pack', '--silent', '--pack-destination', scratch);
const sources = { tarball: join(scratch, readdirSync(scratch)[0]), git: `git+${pathToFileURL(root)}` };
for (const [name, source] of Object.entries(sources)) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  run(folder, 'npm', 'install', '--loglevel=error', source);
  const searoom = join(folder, 'node_modules', '.bin', 'searoom');
  const flown = run(folder, searoom, 'run', 'node_modules/searoom/missions/quay.yaml', '--db', 'a.db', '--json');
  const { outcome, coverage } = JSON.parse(flown);
  assert.deepEqual([outcome, coverage > 0.95], ['reached', true]);

  const station = spawn(searoom, ['serve', '--no-open', '--db', 'a.db', '--json'], {
    cwd: folder,
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const { url } = JSON.parse((await once(createInterface(station.stdout), 'line'))[0]);
  const script = /src="(\/assets\/.*?\.js)"/.exec(await (await fetch(url)).text())?.[1];
  const { status } = await fetch(url.replace('/?', `${script}?`));
  station.kill();
  await once(station, 'exit');
  assert.equal(status, 200);

  copyFileSync(join(root, 'examples', 'round-a-wall.js'), join(folder, 'example.js'));
  assert.equal(JSON.parse(run(folder, 'node', 'example.js')).wall, 'occupied');
  const typed =
    "import { defineMission, planRoute, type Mission } from 'searoom';\ndeclare const mission: Mission;\nplanRoute(mission).route?.length.toFixed();\n// @ts-expect-error\ndefineMission({ bounds: 1 });\n";
  writeFileSync(join(folder, 'typed.ts'), typed);
  run(
    folder,
    'node',
    join(root, 'node_modules', 'typescript', 'bin', 'tsc'),
    '--noEmit',
    '--strict',
    '--skipLibCheck',
    '--module',
    'nodenext',
    'typed.ts',
  );
  console.log(
    `From ${name}, on Node ${run(folder, 'node', '--version').trim()}: the inspection, serve, the example and the types all work.`,
  );
}
