import type { ComponentType } from 'preact';
import type { MissionInfo, ServerStatus } from './types.js';

/** One page of the console. Each `views/NAME.view.tsx` exports one, as `view`. */
export interface View {
  /** Its address is `#/name`. */
  readonly name: string;
  readonly title: string;
  /** The outline of its icon, as an SVG path in a box of 24 by 24. */
  readonly icon: string;
  /** Its place in the menu. The built-in ones have 5 to 90, and the first is the one that opens. */
  readonly order: number;
  /** Without this, every mission has the view. */
  isOffered?(mission: MissionInfo): boolean;
  /** A number to show in the menu, when above 0. */
  alerts?(status: ServerStatus): number;
  readonly Page: ComponentType<{ mission: MissionInfo }>;
}

/** The nodes that take a command of this name. */
export function nodesWith(mission: MissionInfo, command: string): string[] {
  return mission.commands.filter(({ name }) => name === command).map(({ node }) => node);
}

/** A parameter's name as the API has it: with its node in front where there are several. */
export function qualified(mission: MissionInfo, node: string, name: string): string {
  return mission.nodes.length > 1 ? `${node}.${name}` : name;
}
