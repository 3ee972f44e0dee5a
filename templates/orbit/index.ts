// The whole satellite. Each part brings its models, faults, flight code, monitors and FMEA rows.
import { defineSpacecraft, seconds } from 'flatsat';
import { sheetFiles } from 'flatsat/host';
import {
  bodyPanels,
  can,
  cubesat,
  deployer,
  heaters,
  lithiumIon,
  loadShedding,
  modes,
  mppt,
  node,
  operations,
  station,
  sunSynchronous,
  supervisor,
  timeMaster,
  uhfRadio,
} from 'flatsat/parts';
import { spinMeter } from './spin-meter.js';

export default defineSpacecraft({
  name: 'my-satellite',
  about: 'A 2U with an OBC, an EPS and a radio',
  body: cubesat('2U'),
  orbit: sunSynchronous({ altitudeKm: 550 }),
  stations: [station({ name: 'Tartu', latitudeDeg: 58.26, longitudeDeg: 26.46 })],
  power: {
    battery: lithiumIon({ series: 2, parallel: 1 }),
    panels: bodyPanels({ cellsPerSide: 4 }),
  },
  buses: { can: can({ isRedundant: true }) },
  nodes: {
    obc: node({
      about: 'The on-board computer',
      parts: [modes(), timeMaster(), operations(), spinMeter],
    }),
    eps: node({
      about: 'The power system’s controller',
      parts: [mppt(), loadShedding(), deployer(), supervisor(), heaters({ battery: { watts: 1 } })],
    }),
    comms: node({
      about: 'The controller of the radio',
      reportPeriod: seconds(15), // Its report is also the beacon.
      parts: [uhfRadio({ baud: 9600 })],
    }),
  },
  monitors: sheetFiles(import.meta.url, 'monitors.csv'),
  fmea: sheetFiles(import.meta.url, 'failures.csv'),
});
