import { keep, recall } from '../dom.js'

const KEY = 'safe-credential'

interface Remembered {
  credential: string
  /** By this browser's clock, which may differ from the host's. */
  expires: number
}

function discard(area: 'localStorage' | 'sessionStorage'): void {
  try {
    window[area].removeItem(KEY)
  } catch {
    // Where storage is blocked, nothing was kept.
  }
}

export const forget = (): void => discard('localStorage')

function remembered(): string | undefined {
  const { credential, expires = 0 } = recall<Remembered>('localStorage', KEY)
  if (typeof credential === 'string' && Date.now() < expires) return credential
  forget()
  return undefined
}

/** What lets this page back in. It ends with the tab, unless its owner asks to be remembered. */
export class Credential {
  value: string | undefined
  expires = 0

  constructor() {
    const lasting = remembered()
    this.value = recall<Remembered>('sessionStorage', KEY).credential ?? lasting
  }

  get isRemembered(): boolean {
    return this.value !== undefined && remembered() === this.value
  }

  /** The host has taken it, and says for how long. */
  confirm(lastsMs: number): void {
    this.expires = Date.now() + lastsMs
    keep('sessionStorage', KEY, { credential: this.value })
  }

  /** A new link makes a new person. The last one must not stay remembered where the page would not show it. */
  replace(value: string): void {
    forget()
    this.value = value
    keep('sessionStorage', KEY, { credential: value })
  }

  remember(): void {
    keep('localStorage', KEY, { credential: this.value, expires: this.expires })
  }

  /** The host has refused it. Another tab may have left a newer one, which then takes its place. */
  drop(): void {
    if (this.isRemembered) forget()
    discard('sessionStorage')
    this.value = remembered()
  }
}
