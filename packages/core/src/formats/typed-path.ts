import type { Platform } from '../ports/platform.js'

/** A path at a prompt has passed through no shell, yet people type `~`, and a dragged file comes quoted or escaped. */
export function typedPath({ env }: Pick<Platform, 'env'>, answer: string): string {
  const unquoted = /^(['"])(.+)\1$/.exec(answer)?.[2] ?? answer.replaceAll('\\ ', ' ')
  const home = env.HOME ?? env.USERPROFILE
  return home && /^~[/\\]/.test(unquoted) ? home + unquoted.slice(1) : unquoted
}
