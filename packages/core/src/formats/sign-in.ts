/** What a sign-in (EIP-4361) says of who signs in. Each is text as it stands there, and may be malformed. */
export interface SignIn {
  account: string
  chainIds: string[]
}

const HEADER = /wants\s+you\s+to\s+sign\s+in\s+with\s+your\s+(?:\w+\s+)?account:/i
/** A line break may also have been left escaped by a shell or a JSON file. */
const LINE_BREAK = /\\[rn]|[\r\n\v\f\u0085\u2028\u2029]/

/** Lenient, as some of the sites that accept one are. */
export function readSignIn(text: string): SignIn | undefined {
  const header = HEADER.exec(text)
  if (!header) return undefined
  const lines = text
    .slice(header.index + header[0].length)
    .split(LINE_BREAK)
    .map((line) => line.trim())
    .filter(Boolean)
  const chainIdsIn = (pattern: RegExp): string[] =>
    lines.flatMap((line) => [...line.matchAll(pattern)].map(([, id = '']) => id))
  const asFields = chainIdsIn(/^Chain ID:\s*(\S+)/gi)
  return {
    account: lines[0]?.split(/\s/)[0] ?? '',
    chainIds: asFields.length > 0 ? asFields : chainIdsIn(/Chain ID:\s*(\S+)/gi),
  }
}
