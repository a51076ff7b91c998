import type { Context } from '../../context.js'
import { parseName } from '../../formats/values.js'
import { assertSafeNameFree, type SavedSafe } from '../../store/safes.js'
import { givenOrAsked } from '../../view/questions.js'

/** A name for a Safe that none of the `others` has. */
export const givenOrAskedName = (
  { ui }: Context,
  given: string | undefined,
  others: readonly SavedSafe[],
): Promise<string> =>
  givenOrAsked(ui, given, '--name', { message: 'Name for the Safe' }, (text, what) => {
    const name = parseName(text, what)
    assertSafeNameFree(others, name)
    return name
  })
