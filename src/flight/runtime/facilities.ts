// What the parts make for a node's own code, and for each other.
import type { PacketLink } from '../net/link.js';
import type { FileStore } from '../storage/file-store.js';
import type { Facility } from './declared-node.js';

export const UMBILICAL: Facility<PacketLink> = { name: 'the umbilical' };

/** Each is asked once after boot, when the devices have had time to start. */
export const SELF_TESTS: Facility<(() => boolean)[]> = { name: 'the self-test' };

/** The files that the ground can list, send and fetch. `files()` and `operations()` give it. */
export const FILES: Facility<FileStore> = { name: 'a file store' };
