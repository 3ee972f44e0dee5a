import type { Option } from 'commander';
import { lookUp } from '../core/errors.js';
import { type LinkUrl, parseLinkUrl, parseNamedLink } from '../host/links/url.js';
import type { Way } from '../ground/ground-station.js';
import { parsedOption } from './options.js';

const WAYS: readonly Way[] = ['umbilical', 'radio'];

/** How a real satellite is reached. */
export interface StationLink {
  readonly way: Way;
  readonly url: LinkUrl;
}

/** `NAME=URL`, or a URL alone: `kiss://` is then the radio, and any other the umbilical. */
function parseStationLink(text: string): StationLink {
  if (/^\w+:/.test(text) || !text.includes('=')) {
    const url = parseLinkUrl(text);
    return { way: url.scheme === 'kiss' ? 'radio' : 'umbilical', url };
  }
  const { name, url } = parseNamedLink(text);
  return { way: lookUp('link', name, new Map(WAYS.map((way) => [way, way]))), url };
}

/** Its value is a `StationLink`. */
export const stationLinkOption = (): Option =>
  parsedOption(
    '--link <[name=]url>',
    'a real satellite’s umbilical or radio: serial://, udp://, or a tcp:// or kiss:// server',
    parseStationLink,
  );
