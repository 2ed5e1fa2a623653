// Where a map comes from, as a person types it: FILE, FILE:g or FILE:a:invert. FILE may also be "auto" or "none".
import { type ChannelName, CHANNELS } from './roles.ts';

export interface Correction {
  /** "auto", "none", a file's name, or a part of it. */
  file: string;
  channel?: ChannelName;
  invert: boolean;
}

export function parseCorrection(text: string): Correction {
  const words = text.split(':').map((word) => word.trim());
  const correction: Correction = { file: '', invert: false };
  for (; words.length > 1; words.pop()) {
    const word = words[words.length - 1].toLowerCase();
    const channel = CHANNELS.find((name) => name === word);
    if (channel) correction.channel = channel;
    else if (word === 'invert') correction.invert = true;
    else break;
  }
  const file = text.split(':').slice(0, words.length).join(':').trim();
  return { ...correction, file: /^(auto|none|)$/i.test(file) ? file.toLowerCase() || 'auto' : file };
}

export function correctionText({ file, channel, invert }: Correction): string {
  return [file, ...(channel ? [channel] : []), ...(invert ? ['invert'] : [])].join(':');
}
