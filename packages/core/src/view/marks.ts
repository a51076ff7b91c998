/** An OSC of our own, for what the standard ones cannot say. Other terminals ignore it. */
export const PRIVATE_OSC = 7233

const osc = (body: string): string => `\x1b]${body}\x1b\\`

/** OSC 133 marks where commands start and end, and OSC 9;4 says that one is running. */
export const MARKS = {
  prompt: osc('133;A'),
  input: osc('133;B'),
  output: osc('133;C'),
  end: (exitCode: number): string => osc(`133;D;${exitCode}`),
  busy: osc('9;4;3;0'),
  idle: osc('9;4;0;0'),
  /** This command's part of the screen must not be saved or shown to others. */
  secret: osc(`${PRIVATE_OSC};secret`),
  cleared: osc(`${PRIVATE_OSC};cleared`),
  account: (name = ''): string => osc(`${PRIVATE_OSC};account;${encodeURIComponent(name)}`),
} as const

export const CLEAR_SCREEN = '\x1b[H\x1b[2J'
export const CLEAR_SCROLLBACK = '\x1b[3J'

export const NOT_KEPT = '\x1b[2m(A command that may have shown a secret was not kept.)\x1b[0m'
