const STYLES: Record<string, [on: number, off: number]> = {
  reset: [0, 0],
  bold: [1, 22],
  dim: [2, 22],
  italic: [3, 23],
  underline: [4, 24],
  inverse: [7, 27],
  hidden: [8, 28],
  strikethrough: [9, 29],
  red: [31, 39],
  green: [32, 39],
  yellow: [33, 39],
  blue: [34, 39],
  magenta: [35, 39],
  cyan: [36, 39],
  gray: [90, 39],
}

export const styleText = (styles: string | readonly string[], text: string): string =>
  [styles].flat().reduce((styled, name) => {
    const codes = STYLES[name]
    return codes ? `\x1b[${codes[0]}m${styled}\x1b[${codes[1]}m` : styled
  }, text)

export const stripVTControlCharacters = (text: string): string =>
  text.replace(new RegExp(`${'\x1b'}\\[[0-?]*[@-~]`, 'g'), '')
