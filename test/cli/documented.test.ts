import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { searoom } from '../support/cli.ts';
import { ROOT, scratch, scratchFile, SHORT_HOP } from '../support/fixtures.ts';

/** Each row of the table of commands, as its name and its flags. */
const DOCUMENTED = [
  ...readFileSync(join(ROOT, 'docs', 'commands.md'), 'utf8').matchAll(/^\| `\[?([a-z]+)[ \]`]([^`]*)/gm),
].map(([, name, usage]) => ({ name, flags: usage.match(/--[a-z-]+/g) ?? [] }));

test('the commands are those of the manual, and each has the flags that it lists', () => {
  const offered = [...searoom('--help').stdout.matchAll(/^ {2}([a-z]+) /gm)].map(([, name]) => name);
  expect(offered.filter((name) => name !== 'help').sort()).toEqual(DOCUMENTED.map(({ name }) => name).sort());
  for (const { name, flags } of DOCUMENTED.filter((each) => each.flags.length > 0))
    expect(searoom(name, '--help').stdout.match(/--[a-z-]+/g), name).toEqual(expect.arrayContaining(flags));
});

test('a run that one database exports, another imports', () => {
  const [from, to, file] = ['a.db', 'b.db', 'run.mcap'].map((name) => join(scratch(), name));
  const mission = scratchFile('m.yaml', SHORT_HOP);
  const steps = [
    searoom('run', mission, '--db', from),
    searoom('export', 1, '--out', file, '--db', from),
    searoom('import', file, '--db', to),
    searoom('runs', '--db', to, '--json'),
  ];
  expect(steps.map(({ status }) => status)).toEqual([0, 0, 0, 0]);
  expect(steps[3].lines).toMatchObject([{ run: 1, mission: 'Open water', outcome: 'reached' }]);
});
