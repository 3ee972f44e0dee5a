import { Command } from 'commander';
import { readManifest } from './manifest.js';
import { refuseMissingValues } from './missing-values.js';

type Add = (program: Command) => void;

/** Only the command that is asked for is loaded, so that `--help` answers at once. */
const COMMANDS: readonly (readonly [name: string, about: string, load: () => Promise<Add>])[] = [
  [
    'run',
    'fly a mission live, with its web console',
    async () => (await import('./commands/run.js')).addRun,
  ],
  [
    'sim',
    'fly a mission headless, as fast as it goes',
    async () => (await import('./commands/sim.js')).addSim,
  ],
  [
    'verify',
    'judge detection and recovery for each row of an FMEA',
    async () => (await import('./commands/verify.js')).addVerify,
  ],
  [
    'fmea',
    'fly every fault singly, and write the FMEA with its single-point failures',
    async () => (await import('./commands/fmea.js')).addFmea,
  ],
  [
    'campaign',
    'fly many seeds under random faults, and shrink what fails',
    async () => (await import('./commands/campaign.js')).addCampaign,
  ],
  [
    'worker',
    'fly the runs of a campaign that waits on a queue',
    async () => (await import('./commands/worker.js')).addWorker,
  ],
  [
    'boot',
    'run a Cortex-M firmware file on a bare chip',
    async () => (await import('./commands/boot.js')).addBoot,
  ],
  ['init', 'start a mission of your own', async () => (await import('./commands/init.js')).addInit],
  [
    'fly',
    'run one node in real time on this computer’s ports, under a watchdog',
    async () => (await import('./commands/fly.js')).addFly,
  ],
  [
    'ground',
    'be the ground station of a real satellite, with no simulator',
    async () => (await import('./commands/ground.js')).addGround,
  ],
  [
    'send',
    'command a running satellite, and print each verification step',
    async () => (await import('./commands/send.js')).addSend,
  ],
  [
    'terminal',
    'command a running satellite from a prompt, a pipe or a file',
    async () => (await import('./commands/terminal.js')).addTerminal,
  ],
  [
    'procedure',
    'run a ground procedure: command, wait, check, and report',
    async () => (await import('./commands/procedure.js')).addProcedure,
  ],
  [
    'sign',
    'print a command as a signed AX.25 frame, for another program',
    async () => (await import('./commands/sign.js')).addSign,
  ],
  [
    'decode',
    'name the packets in a capture, and report the damaged ones',
    async () => (await import('./commands/decode.js')).addDecode,
  ],
  [
    'firmware',
    'pack, sign and upload firmware images',
    async () => (await import('./commands/firmware.js')).addFirmware,
  ],
  [
    'files',
    'list, upload and download the files of a running satellite',
    async () => (await import('./commands/files.js')).addFiles,
  ],
  [
    'science-script',
    'write a QB50 script for UPSat’s m-NLP probe from text, or read one back',
    async () => (await import('./commands/science-script.js')).addScienceScript,
  ],
  [
    'passes',
    'predict a satellite’s passes over a ground station',
    async () => (await import('./commands/passes.js')).addPasses,
  ],
  [
    'budget',
    'work out a budget, with its margin',
    async () => (await import('./commands/budget.js')).addBudget,
  ],
  [
    'export',
    'print something for other tools',
    async () => (await import('./commands/export.js')).addExport,
  ],
  [
    'missions',
    'list the built-in missions',
    async () => (await import('./commands/missions.js')).addMissions,
  ],
  [
    'faults',
    'list the faults that can be injected into a mission',
    async () => (await import('./commands/faults.js')).addFaults,
  ],
];

/** A command that is not wanted is there by name alone. */
export async function createProgram(isWanted: (name: string) => boolean): Promise<Command> {
  const { version, description } = readManifest();
  const program = new Command('flatsat')
    .description(description)
    .version(version)
    .exitOverride()
    .hook('preAction', (_, command) => refuseMissingValues(command))
    .configureOutput({
      outputError: (message, write) => write(message.replace(/^error:/, 'flatsat:')),
    })
    .addHelpText(
      'after',
      '\nExamples:\n  flatsat run\n  flatsat verify fdir-bench --monitors published',
    );
  for (const [name, about, load] of COMMANDS) {
    if (isWanted(name)) (await load())(program);
    else program.command(name).helpOption(false);
    program.commands.at(-1)?.description(about);
  }
  return program;
}
