import js from '@eslint/js';
import vue from 'eslint-plugin-vue';
import globals from 'globals';
import ts from 'typescript-eslint';

/** For each folder of `core`, the others that it may import. Imports point inward, to `autonomy`. */
const MAY_IMPORT = {
  mission: ['autonomy'],
  formats: ['autonomy', 'mission', 'package'],
  link: ['autonomy', 'mission'],
  store: ['autonomy', 'mission', 'formats'],
  library: ['autonomy', 'mission', 'formats'],
  package: [],
  sim: ['autonomy', 'mission', 'formats', 'link', 'package'],
  logs: ['autonomy', 'mission', 'formats', 'link'],
  video: ['autonomy', 'mission', 'link', 'package', 'store'],
  events: ['autonomy', 'mission', 'link', 'store'],
  run: ['autonomy', 'mission', 'formats', 'link', 'package', 'store', 'sim', 'video', 'events'],
  review: ['autonomy', 'mission', 'formats', 'link', 'package', 'logs', 'store', 'video', 'events', 'run'],
  station: ['autonomy', 'mission', 'formats', 'link', 'package', 'store', 'sim', 'events', 'run', 'review'],
};
const FOLDERS = [...Object.keys(MAY_IMPORT), 'cli', 'renderer', 'electron'];
const outward = (allowed) => `(\\.\\./)+(${FOLDERS.filter((name) => !allowed.includes(name)).join('|')})/`;
const forbid = (files, regex, message, more = {}) => ({
  files,
  rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns: [{ regex, message, ...more }] }] },
});

export default ts.config(
  { ignores: ['dist', 'release', 'test-results', '**/*.built.ts'] },
  js.configs.recommended,
  ts.configs.recommended,
  vue.configs['flat/essential'],
  { languageOptions: { globals: globals.node } },
  { files: ['renderer/**', 'test/**'], languageOptions: { globals: globals.browser } },
  { files: ['**/*.vue'], languageOptions: { parserOptions: { parser: ts.parser } } },
  {
    files: ['{core,electron,renderer}/**/*.{ts,vue}'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  Object.entries(MAY_IMPORT).map(([name, allowed]) =>
    forbid([`core/${name}/**`], `^${outward([name, ...allowed])}`, 'Imports point inward.'),
  ),
  forbid(
    ['core/autonomy/**'],
    `^(?!(ml-matrix|flatqueue|fflate)$)[^.]|^${outward([])}`,
    'The autonomy imports only itself, ml-matrix, flatqueue and fflate.',
  ),
  {
    files: ['core/autonomy/**'],
    rules: {
      'no-restricted-globals': ['error', 'Date', 'performance', 'process', 'console', 'setTimeout', 'setInterval'],
      'no-restricted-properties': ['error', { object: 'Math', property: 'random', message: 'Chance is passed in.' }],
    },
  },
  forbid(
    ['renderer/**'],
    '^node:|/core/(?!autonomy/(geometry/|coverage/coverage|piloting/sticks)|events/(timeline|hindsight|describe-(event|coverage)|coverage-shapes|work-done|odometer|picture-query|findings|readings)|store/records|link/sonar-picture|review/(export-kinds|rehearsal-findings)|mission/(?!schema|validate|task-of))',
    "The renderer imports only the API's types and pure helpers.",
    { allowTypeImports: true },
  ),
);
