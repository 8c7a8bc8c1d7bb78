import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readMission } from '../../core/formats/mission-file.ts';

export const ROOT = join(import.meta.dirname, '..', '..');

/** Something that a benchmark needs is not on this machine. */
export class Unavailable extends Error {}

export const scratch = mkdtempSync(join(tmpdir(), 'searoom-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export const exampleFile = (name) => join(ROOT, 'missions', `${name}.yaml`);
export const example = (name) => readMission(exampleFile(name));
export const sharedIfPresent = (path) => [join(ROOT, '..', 'shared', path)].find(existsSync);

export function shared(path) {
  if (!sharedIfPresent(path)) throw new Unavailable(`../shared/${path} is absent`);
  return sharedIfPresent(path);
}

export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const count = (values, test) => values.filter(test).length;
export const mean = (values) => sum(values) / values.length;
export const quantile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(share * values.length))];
export const median = (values) => quantile(values, 0.5);
export const percent = (share) => `${(100 * share).toFixed(1)}%`;
export const times = (ratio) => `${Number(ratio.toPrecision(3))}x`;

export function seconds(task) {
  const began = performance.now();
  task();
  return (performance.now() - began) / 1000;
}

/** Prints objects as a Markdown table. */
export function table(rows) {
  const columns = Object.keys(rows[0]);
  const cell = (value) =>
    typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(3)) : (value ?? '-');
  for (const cells of [columns, columns.map(() => '---'), ...rows.map((row) => columns.map((name) => cell(row[name])))])
    console.log(`| ${cells.join(' | ')} |`);
  console.log();
}

/** Compiles one of `peers/`, and returns a function that runs it and parses the JSON lines that it prints. */
export function peer(name, packages, flags) {
  const binary = join(scratch, name);
  const source = join(import.meta.dirname, 'peers', `${name}.cpp`);
  const built = spawnSync('g++', ['-O3', '-march=native', '-std=c++17', '-DNDEBUG', source, '-o', binary, ...flags], {
    encoding: 'utf8',
  });
  if (built.status !== 0) throw new Unavailable(`the peer needs g++ and ${packages}\n${built.stderr ?? ''}`);
  return (args, input) => {
    const { status, stdout, stderr } = spawnSync(binary, args.map(String), { input, encoding: 'utf8' });
    if (status !== 0) throw new Error(`the ${name} peer failed: ${stderr}`);
    return stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  };
}

/** Draws Vega-Lite panels side by side into docs/plots. */
export async function plot(name, values, panels) {
  const [{ compile }, { parse, View }] = await Promise.all([import('vega-lite'), import('vega')]);
  const { spec } = compile({
    data: { values },
    hconcat: panels.map((panel) => ({ width: 210, height: 170, ...panel })),
  });
  writeFileSync(join(ROOT, 'docs', 'plots', `${name}.svg`), await new View(parse(spec), { renderer: 'none' }).toSVG());
}

export const axis = (field, more = {}) => ({ field, type: 'quantitative', title: field, ...more });
export const category = (field, more = {}) => ({ field, type: 'nominal', title: null, sort: null, ...more });

/** A benchmark of flights fails if any of them collided, or booked more than its p_mission allows. */
export function failOnBrokenPromise(verdicts) {
  if (verdicts.some(({ collided, isOverLimit }) => collided || isOverLimit)) process.exitCode = 1;
}
