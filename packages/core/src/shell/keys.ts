export const BRACKETED_PASTE_ON = '\x1b[?2004h'
export const BRACKETED_PASTE_OFF = '\x1b[?2004l'
/** The keys that empty the line that is being edited. */
export const CLEAR_LINE = '\x05\x15'
const PASTE_START = '\x1b[200~'
const PASTE_END = '\x1b[201~'
const ESCAPE = '\x1b'

const MOST_PASTED = 250_000

export type InputEvent = { type: 'key'; sequence: string } | { type: 'paste'; text: string }

/** The length of the key at the start of `data`, or 0 if the rest of it has not arrived. */
function keyLength(data: string): number {
  if (!data.startsWith(ESCAPE)) return (data.codePointAt(0) ?? 0) > 0xffff ? 2 : 1
  const rest = data.slice(1)
  if (/^\[[0-?]{0,16}$/.test(rest)) return 0
  return 1 + (/^(\[[0-?]*[ -/]*[@-~]|O[A-Z]|[ -\x7f])/.exec(rest)?.[0].length ?? 0)
}

/** Splits raw terminal input into keys and pastes. It keeps state, because either may arrive in pieces. */
export function createInputDecoder(): (data: string) => InputEvent[] {
  let buffer = ''
  return (data) => {
    // Nobody types past Enter within one read: this is a paste on a terminal that does not mark them.
    if (buffer === '' && !data.includes(ESCAPE) && /[\r\n]./.test(data)) return [{ type: 'paste', text: data }]
    buffer += data
    const events: InputEvent[] = []
    while (buffer !== '') {
      if (buffer.startsWith(PASTE_START)) {
        // The last marker, so that one inside the pasted text cannot end the paste early.
        const end = buffer.lastIndexOf(PASTE_END)
        if (end < 0) {
          // Past any line's limit, only the end is kept, so that a paste that never ends cannot fill memory.
          if (buffer.length > 2 * MOST_PASTED) buffer = PASTE_START + buffer.slice(-MOST_PASTED)
          break
        }
        events.push({ type: 'paste', text: buffer.slice(PASTE_START.length, end) })
        buffer = buffer.slice(end + PASTE_END.length)
        continue
      }
      const length = keyLength(buffer.slice(0, 32))
      if (length === 0) break
      events.push({ type: 'key', sequence: buffer.slice(0, length) })
      buffer = buffer.slice(buffer.startsWith('\r\n') ? 2 : length)
    }
    return events
  }
}
