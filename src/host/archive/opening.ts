import { join } from 'node:path';
import { checkFolderWritable, checkWritable } from '../files.js';
import { keptBytes, markKept } from '../kept-file.js';
import { ARCHIVE_LOCK_NAME, lockFolder } from '../state/lock.js';
import { explaining } from '../system-errors.js';
import { Database } from './database.js';
import { checkOwner, type Owner } from './owner.js';

export const FILE_NAME = 'archive.sqlite';

/** Returns what unlocks it. */
export function lockArchive(folder: string): () => void {
  // SQLite gives no cause when it cannot open a file, and it makes others beside it.
  checkFolderWritable(folder);
  checkWritable(join(folder, FILE_NAME));
  return lockFolder(folder, ARCHIVE_LOCK_NAME);
}

/** For the one who holds the lock. */
export function openForRun(folder: string, owner: Owner | undefined): Database {
  const path = join(folder, FILE_NAME);
  keptBytes(path);
  const database = Database.forWriting(path, (found) => owner && checkOwner(found, folder, owner));
  try {
    explaining(folder, () => markKept(path));
    // The run that waited for these is over.
    database.write(`UPDATE commands SET status = 'timeout' WHERE status = 'pending'`);
    database.commit();
    return database;
  } catch (error) {
    database.close();
    throw error;
  }
}
