// Installs the dependencies on a fresh clone, then builds what is out of date.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';

const options = { cwd: join(import.meta.dirname, '..'), stdio: 'inherit' };
if (!existsSync(join(options.cwd, 'node_modules', 'vite'))) execSync('npm ci --include=dev', options);
execSync('npm run --silent build -- --if-stale', options);
