/** For what clack's spinner and path prompt, and commander's external commands, import. None of those is used. */
export function unavailable(): never {
  throw new Error('This needs Node.')
}

export {
  unavailable as ReadStream,
  unavailable as dirname,
  unavailable as existsSync,
  unavailable as join,
  unavailable as lstatSync,
  unavailable as readdirSync,
}
