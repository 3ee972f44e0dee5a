import { InputError, quote } from '../../core/errors.js';
import type { Operations } from '../../ground/operations.js';
import { isSimulated } from '../../spacecraft/outside.js';
import type { Database } from './database.js';
import { TRUTH_PREFIX } from './samples.js';

const FIRST_VERSION_WITH_OWNER = 2;

/** The satellite whose history an archive is. */
export interface Owner {
  readonly mission: string;
  readonly isSimulated: boolean;
  readonly parameters: readonly string[];
}

export function ownerOf(operations: Operations): Owner {
  return {
    mission: operations.mission.name,
    isSimulated: isSimulated(operations),
    parameters: [...operations.ground.readings.keys()],
  };
}

const describe = (mission: string, isSimulated: boolean): string =>
  `the ${isSimulated ? 'simulated' : 'real'} ${quote(mission)}`;

/** For an archive that names no owner: what its contents show it to be, if that is another's. */
function strangerIn(database: Database, owner: Owner): string | undefined {
  // A simulation's archive lies in a state folder, which has its own record of the mission.
  if (owner.isSimulated) return undefined;
  // Only the simulator knows the mode.
  if (database.number(`SELECT id FROM events WHERE kind = 'mode' LIMIT 1`) !== undefined)
    return 'a simulated satellite';
  const names = database
    .all<{ name: string }>('SELECT DISTINCT name FROM series')
    .filter(({ name }) => !name.startsWith(TRUTH_PREFIX));
  const shared = names.filter(({ name }) => owner.parameters.includes(name));
  return 2 * shared.length < Math.min(names.length, owner.parameters.length)
    ? 'a mission with other parameters'
    : undefined;
}

export function checkOwner(database: Database, folder: string, owner: Owner): void {
  const [found] =
    database.version < FIRST_VERSION_WITH_OWNER
      ? []
      : database.all<{ mission: string; isSimulated: number }>('SELECT * FROM owner');
  const wanted = describe(owner.mission, owner.isSimulated);
  const held = found
    ? describe(found.mission, found.isSimulated === 1)
    : strangerIn(database, owner);
  const isSame = found?.mission === owner.mission && held === wanted;
  if (held !== undefined && !isSame)
    throw new InputError(
      `${folder}: it holds the archive of ${held}, not of ${wanted}; name another folder`,
    );
}

export function recordOwner(database: Database, { mission, isSimulated }: Owner): void {
  database.write('INSERT OR IGNORE INTO owner VALUES (1, ?, ?)', [mission, Number(isSimulated)]);
}
