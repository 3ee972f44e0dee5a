import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';

// `npm run check:api` pins the signatures. This holds the manual to the names.

const read = (path) => readFileSync(path, 'utf8');
const entryPoints = Object.entries(JSON.parse(read('package.json')).exports).filter(
  ([, target]) => target.types,
);

/** Types too, so they are read from the source. An entry point holds nothing but named exports. */
function exportedNames(path) {
  const source = read(path);
  expect(source).not.toMatch(/^export (?!(type )?\{|const )/m);
  return [...source.matchAll(/^export (?:(?:type )?\{(.*?)\}|const (\w+))/gms)]
    .flatMap(([, list, name]) => name ?? list.split(','))
    .map((name) => name.trim().split(' ').at(-1));
}

it.each(entryPoints)('%s exports each name that the manual lists for it', (path, { types }) => {
  const entry = path.replace('.', 'flatsat');
  const names = exportedNames(types.replace('dist', 'src').replace('.d.ts', '.ts'));
  const sections = read('docs/library.md').split(/^## /m);
  const section = sections.find((text) => text.startsWith(`${entry}\n`));
  const [, table] = /^\| Names .*?\n(.*?)(?:\n\n|\n$)/ms.exec(section.trimEnd() + '\n\n');
  const listed = table.split('\n').flatMap((row) => row.split('|')[1].match(/\w+/g) ?? []);
  expect(listed.length).toBeGreaterThan(0);
  expect(listed.filter((name) => !names.includes(name))).toEqual([]);
});
