/** What an xterm.js terminal shows, scrollback included, with wrapped rows joined. */
export function screenOf({ buffer: { active } }) {
  let text = ''
  for (let row = 0; row < active.length; row++) {
    text += active.getLine(row).translateToString(true) + (active.getLine(row + 1)?.isWrapped ? '' : '\n')
  }
  return text.trimEnd()
}
