import type { Run } from '../../command-line/declare.js'
import { badInput, quote } from '../../errors.js'
import { readDraft, removeFromDraft } from '../../store/drafts.js'
import { done, plural } from '../../view/layout.js'
import { givenOrAsked } from '../../view/questions.js'
import { ownerOf } from '../../workflows/draft/add.js'
import { assertNotEmpty } from '../../workflows/draft/proposal.js'
import { resolveAccount } from '../../workflows/resolve/accounts.js'
import { sentencesOfCalls } from '../../workflows/status/sentences.js'
import type { remove } from './index.js'

function parsePlaces(text: string, count: number): Set<number> {
  const places = new Set<number>()
  for (const part of text.split(',')) {
    const [, from, to = from] = /^\s*(\d{1,9})(?:-(\d{1,9}))?\s*$/.exec(part) ?? []
    const [first, last] = [Number(from), Number(to)]
    if (!(first >= 1 && first <= last && last <= count))
      throw badInput(`The draft has no call ${quote(part)}.`, `Give places from 1 to ${count}, as in 2 or 2,5-7.`)
    for (let place = first; place <= last; place++) places.add(place)
  }
  return places
}

export const run: Run<typeof remove> = async (context, input) => {
  const { storage, ui } = context
  const account = await resolveAccount(context, input.account)
  const draft = await readDraft(storage, ownerOf(account))
  assertNotEmpty(draft)
  const sentences = await sentencesOfCalls(context, account, draft.calls)
  const lines = sentences.map((body, index) => ({ prefix: `${index + 1}. `, body }))
  if (input.calls === undefined) ui.show(lines)
  const read = (text: string): Set<number> => parsePlaces(text, lines.length)
  const places = await givenOrAsked(ui, input.calls, '<calls>', { message: 'Remove which, as in 2 or 2,5-7?' }, read)
  const isChosen = (_: unknown, index: number): boolean => places.has(index + 1)
  await removeFromDraft(
    storage,
    draft,
    draft.calls.filter(isChosen).map(({ id }) => id),
  )
  const count = lines.length - places.size
  const message = `Removed ${plural(places.size, 'call')}; the draft has ${count}`
  return { message, data: { removed: places.size, count }, view: [done(message), ...lines.filter(isChosen)] }
}
