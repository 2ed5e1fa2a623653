// Capital letters of 5×7 pixels, for labels that must come out the same with no browser and no fonts.
import type { Bitmap } from './bitmap.ts';

/** Each row is one digit in base 32, whose highest bit is the leftmost pixel. */
const GLYPHS = new Map(
  `A ehhvhhh B uhhuhhu C ehggghe D uhhhhhu E vgguggv F vgguggg G ehgnhhf H hhhvhhh I e44444e J 72222ic K hikokih
  L ggggggv M hrllhhh N hpljhhh O ehhhhhe P uhhuggg Q ehhhlid R uhhukih S fgge11u T v444444 U hhhhhhe V hhhhha4
  W hhhllrh X hha4ahh Y hha4444 Z v1248gv 0 ehjlphe 1 4c4444e 2 eh1248v 3 u11e11u 4 26aiv22 5 vgu11he 6 68guhhe
  7 v124888 8 ehhehhe 9 ehhf12c . 00000cc , 0000c48 - 000v000 _ 000000v = 00v0v00 + 044v440 : 0cc0cc0 / 11248gg
  ( 2488842 ) 8422248 * 04lel40 ^ 4ah0000 % op248j3 ' 4480000 ? eh12404`
    .split(/\s+/)
    .flatMap((word, i, words) => (i % 2 === 0 ? [[word, words[i + 1]] as const] : [])),
);

export const GLYPH_SIZE = { width: 6, height: 7 };

/** The most lines that one text may take. */
const MAX_LINES = 3;

function lettersIn(maxWidth: number, scale: number): number {
  return Math.floor((maxWidth / scale + 1) / GLYPH_SIZE.width);
}

/** Breaks a text at its spaces, and inside a word that is too long by itself. */
export function wrap(text: string, maxWidth: number, scale: number): string[] {
  const most = lettersIn(maxWidth, scale);
  const lines = text.match(new RegExp(`\\S.{0,${most - 1}}(?=\\s|$)|\\S{${most}}`, 'gu')) ?? [];
  return lines.slice(0, MAX_LINES);
}

/** Accents are dropped, a character with no glyph becomes "?", and text wider than `maxWidth` is cut. */
export function drawText(
  sheet: Bitmap,
  text: string,
  left: number,
  top: number,
  maxWidth: number,
  scale: number,
): void {
  const plain = [
    ...text
      .normalize('NFD')
      .replace(/\p{M}/gu, '')
      .replace(/\p{Pd}/gu, '-')
      .toUpperCase(),
  ];
  plain.slice(0, lettersIn(maxWidth, scale)).forEach((character, place) => {
    const rows = /\s/.test(character) ? '' : (GLYPHS.get(character) ?? GLYPHS.get('?') ?? '');
    for (let y = 0; y < rows.length * scale; y++) {
      const bits = parseInt(rows[Math.floor(y / scale)], 32);
      for (let x = 0; x < 5 * scale; x++) {
        const at = 3 * ((top + y) * sheet.width + left + place * GLYPH_SIZE.width * scale + x);
        if ((bits >> (4 - Math.floor(x / scale))) & 1) sheet.data.fill(0.95, at, at + 3);
      }
    }
  });
}
