import { badInput, quote, type SafeError } from '@safe-cli/core/adapter'

export const tooLarge = (path: string, maxBytes: number): SafeError =>
  badInput(
    `${quote(path)} is over ${maxBytes >= 2 ** 20 ? `${maxBytes / 2 ** 20} MB` : `${maxBytes} bytes`}.`,
    'Check that it is the right file, or split it.',
  )

export const alreadyExists = (path: string): SafeError =>
  badInput(`${quote(path)} already exists.`, 'Choose another name, or add --force to overwrite it.')
