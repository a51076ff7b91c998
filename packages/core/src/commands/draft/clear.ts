import type { Run } from '../../command-line/declare.js'
import { readDraft, removeFromDraft } from '../../store/drafts.js'
import { plural } from '../../view/layout.js'
import { ownerOf } from '../../workflows/draft/add.js'
import { resolveAccount } from '../../workflows/resolve/accounts.js'
import type { clear } from './index.js'

export const run: Run<typeof clear> = async (context, input) => {
  const { storage, ui } = context
  const draft = await readDraft(storage, ownerOf(await resolveAccount(context, input.account)))
  const ids = draft.calls.map(({ id }) => id)
  if (ids.length > 0) {
    await ui.confirm(`Forget the draft's ${plural(ids.length, 'call')}?`)
    await removeFromDraft(storage, draft, ids)
  }
  return { message: 'The draft is empty', data: { removed: ids.length } }
}
