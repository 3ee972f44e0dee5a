import type { DictionarySpec, EventSpec, ParameterSpec } from '../../protocol/dictionary.js';
import type { TypedNode } from '../kernel/node.js';
import type { Critical } from '../storage/critical.js';
import type { DeclaredNode } from './declared-node.js';

type Unnumbered<Spec> = Omit<Spec, 'id'> & { readonly id?: number };

/** Entries of a node's dictionary. One without an id gets the lowest that is free. */
export interface Entries extends Pick<DictionarySpec, 'functions' | 'housekeeping' | 'addresses'> {
  readonly parameters?: Readonly<Record<string, Unnumbered<ParameterSpec>>>;
  readonly events?: Readonly<Record<string, Unnumbered<EventSpec>>>;
}

/** A running node, with the names and types of one part's entries and state. */
export type RunningNode<Own extends Entries = Entries, State = object> = TypedNode<Own> &
  Omit<DeclaredNode, keyof TypedNode<Own> | 'state'> & { readonly state: Critical<State> };
