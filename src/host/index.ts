export { firmwareFile } from './firmware-file.js';
export { sheetFiles } from './sheet-file.js';
