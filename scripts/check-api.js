// Holds the signatures of all entry points to api/flatsat.api.md. With --write, it writes that anew.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const isWriting = process.argv.includes('--write');
const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const unheard = { default: { logLevel: 'none' } };

// One report, with a namespace for each entry point, or each would repeat the types that they share.
const whole = resolve('dist/all-entry-points.d.ts');
const lines = Object.entries(exports)
  .filter(([, { types }]) => types)
  .map(([path, entry]) => {
    const name = path.replace('.', 'flatsat').replace(/\W/g, '_');
    return `import * as ${name} from '${entry.default.replace('./dist', '.')}';\nexport { ${name} };\n`;
  });
writeFileSync(whole, lines.join(''));

const config = ExtractorConfig.prepare({
  packageJsonFullPath: resolve('package.json'),
  configObject: {
    projectFolder: resolve('.'),
    mainEntryPointFilePath: whole,
    newlineKind: 'lf',
    compiler: {
      overrideTsconfig: {
        compilerOptions: { target: 'es2023', module: 'nodenext', types: ['node'] },
        files: [whole],
      },
    },
    apiReport: {
      enabled: true,
      reportFileName: 'flatsat',
      reportFolder: resolve('api'),
      reportTempFolder: resolve('node_modules/.cache/api'),
      // An option that is not exported by name is still part of a signature.
      includeForgottenExports: true,
    },
    messages: { extractorMessageReporting: unheard, tsdocMessageReporting: unheard },
  },
});
const { apiReportChanged, errorCount } = Extractor.invoke(config, { localBuild: isWriting });
rmSync(whole);
if (errorCount > 0 || (apiReportChanged && !isWriting)) {
  console.error('If the signatures are meant to change: npm run check:api -- --write');
  process.exitCode = 1;
}
