// Bundles the entry points for browsers. Left to users' bundlers, the sandbox's engine would be read
// from a file, and satellite.js would bring a threaded build that Vite's defaults refuse.
import { readFileSync } from 'node:fs';
import { build } from 'vite';
import { engineBytes } from '../dist/host/engine-bytes.js';

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.values(exports).filter((each) => each.browser);
const licence = readFileSync('node_modules/@jitl/quickjs-wasmfile-release-sync/LICENSE', 'utf8');

const withoutNode = {
  name: 'without-node',
  enforce: 'pre',
  load(id) {
    if (id.includes('satellite.js/wasm-build/')) return 'export default undefined;';
    if (!id.endsWith('/host/engine-bytes.js')) return undefined;
    const base64 = engineBytes().toString('base64');
    return `export const engineBytes = () => Uint8Array.from(atob('${base64}'), (each) => each.charCodeAt(0));`;
  },
  generateBundle() {
    this.emitFile({ type: 'asset', fileName: 'quickjs-license.txt', source: licence });
  },
};

await build({
  configFile: false,
  logLevel: 'warn',
  plugins: [withoutNode],
  build: {
    outDir: 'dist/browser',
    license: { fileName: 'licenses.md' },
    lib: {
      formats: ['es'],
      entry: Object.fromEntries(
        entries.map((each) => [/([\w-]+)\.js$/.exec(each.browser)[1], each.default]),
      ),
    },
  },
});
