import { InputError } from '../../core/errors.js';

/** A node's code and its declaration disagree. No reset can cure that, so it ends a simulation. */
export class BootMistake extends InputError {}
